TEST_PACKAGES += libunicorn-dev
TEST_LIBRARIES += unicorn
