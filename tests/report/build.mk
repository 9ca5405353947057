# xmllint reads the charts back.
TEST_PACKAGES += libxml2-utils
