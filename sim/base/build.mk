BUILD_PACKAGES += libjansson-dev
HOST_LIBRARIES += jansson
