# How guest code is compiled. Each benchmark's own fragment links its programs into $(BUILD)/guests.
GUEST_CC := arm-none-eabi-gcc
GUEST_CPPFLAGS = -std=gnu11 -I. -Idevices/include -Irtos/include
GUEST_CFLAGS = -mcpu=arm8 -O2 -g "-ffile-prefix-map=$(CURDIR)=." "-fdebug-prefix-map=$(CURDIR)=." \
	-ffunction-sections -fdata-sections $(WARNINGS)

# $(call guest_objects,SOURCES)
guest_objects = $(patsubst %,$(BUILD)/guest-obj/%.o,$(basename $(1)))

define compile_guest
@mkdir -p $(@D)
@echo "  ARM   $<"
@$(GUEST_CC) $(GUEST_CPPFLAGS) $(GUEST_CFLAGS) -MMD -MP -c $< -o $@
endef

# The recipe for a semihosted program with no kernel, which runs under QEMU too.
define link_plain_guest
@mkdir -p $(@D)
@echo "  LINK  $@"
@$(GUEST_CC) $(GUEST_CFLAGS) --specs=rdimon.specs -Wl,--gc-sections $^ -lm -o $@
endef

$(BUILD)/guest-obj/%.o: %.c
	$(compile_guest)

$(BUILD)/guest-obj/%.o: %.S
	$(compile_guest)
