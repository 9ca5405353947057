TEST_PACKAGES += locales
