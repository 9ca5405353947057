BUILD_PACKAGES += libedit-dev
HOST_LIBRARIES += libedit
TEST_PACKAGES += gdb-multiarch
