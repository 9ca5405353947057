# valgrind brings callgrind_annotate.
TEST_PACKAGES += valgrind chromium libstdc++-arm-none-eabi-newlib
