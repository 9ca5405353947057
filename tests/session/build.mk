TEST_PACKAGES += expect libstdc++-arm-none-eabi-newlib picolibc-arm-none-eabi
