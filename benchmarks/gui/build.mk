# The address book, with its font, its disk and the benchmark's pen script.
GUI_SOURCES := $(wildcard benchmarks/gui/*.c)
GUI_MEDIA := $(BUILD)/media/address-books.img $(BUILD)/media/benchmark.pen
PRODUCTS += $(GUI_MEDIA)
GENERATED_HEADERS += $(BUILD)/generated/font_glyphs.h
GUEST_CPPFLAGS += -I$(BUILD)/generated

$(BUILD)/tools/%: $(BUILD)/obj/benchmarks/gui/host/%.o
	@mkdir -p $(@D)
	@$(CC) $(HOST_CFLAGS) $(LDFLAGS) $^ -lm -o $@

$(BUILD)/generated/font_glyphs.h: $(BUILD)/tools/make_font benchmarks/gui/font.txt
	@mkdir -p $(@D)
	@echo "  FONT  $@"
	@$< <benchmarks/gui/font.txt >$@

$(BUILD)/guest-obj/benchmarks/gui/graphics.o: $(BUILD)/generated/font_glyphs.h

$(BUILD)/media/address-books.img: $(BUILD)/tools/make_disk
	@mkdir -p $(@D)
	@echo "  DISK  $@"
	@$< $@

$(BUILD)/media/benchmark.pen: benchmarks/gui/benchmark.pen
	@install -D -m 644 $< $@
