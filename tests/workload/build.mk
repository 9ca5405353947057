TEST_PACKAGES += ffmpeg
