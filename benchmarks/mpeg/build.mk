# The MPEG-2 decoder, and mpeg2dec.elf, which runs it with no kernel.
MPEG_CODEC_SOURCES := $(wildcard benchmarks/mpeg/codec/*.c)
PRODUCTS += $(BUILD)/guests/mpeg2dec.elf

$(BUILD)/guests/mpeg2dec.elf: $(call guest_objects,benchmarks/mpeg/mpeg2dec.c benchmarks/tool.c $(MPEG_CODEC_SOURCES))
	$(link_plain_guest)
