# The codecs are tested twice: as guests, and compiled for the host, where the sanitizers can watch them.
TEST_PACKAGES += ffmpeg libgcrypt20-dev qemu-user
TEST_LIBRARIES += libgcrypt
TESTED_GUEST_SOURCES += $(IDEA_SOURCES) $(MPEG_CODEC_SOURCES)
