TEST_PACKAGES += man-db dpkg-dev binutils
