# The benchmarks' sound and clip. `make clip` draws and encodes the committed clip again, with ffmpeg.
MEDIA_FILES := $(BUILD)/media/sound.wav $(BUILD)/media/clip.m2v
PRODUCTS += $(MEDIA_FILES)

$(BUILD)/media-tools/%: benchmarks/media/host/%.c
	@mkdir -p $(@D)
	@echo "  CC    $<"
	@$(CC) -std=gnu11 $(WARNINGS) $(CFLAGS) $< -lm -o $@

$(BUILD)/media/sound.wav: $(BUILD)/media-tools/sound
	@mkdir -p $(@D)
	@$< >$@

$(BUILD)/media/clip.m2v: benchmarks/media/clip.m2v
	@mkdir -p $(@D)
	@cp $< $@

.PHONY: clip
clip: $(BUILD)/media-tools/scene
	benchmarks/media/make-clip.sh $< benchmarks/media/clip.m2v
