# Capstone is loaded when first used, so only its headers are needed to build.
BUILD_PACKAGES += libcapstone-dev libcapstone4
