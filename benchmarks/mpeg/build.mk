# The MPEG-2 decoder.
MPEG_CODEC_SOURCES := $(wildcard benchmarks/mpeg/codec/*.c)
