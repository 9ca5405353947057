# `make lint` checks everything; `make lint ONLY='isa/ tests/isa/'` checks those folders.
LINT_PACKAGES := clang-format clang-tidy shellcheck
lint_files = $(filter $(addsuffix %,$(or $(ONLY),$(wildcard */))),$(shell find */ -path 'build' -prune -o -path 'build/*' -prune -o -name '$(1)' -print))
is_guest = $(if $(findstring /host/,$(1)),,$(or $(filter rtos/% benchmarks/%,$(1)),$(findstring /guests/,$(1))))
TIDY_GUEST_FLAGS = --target=arm-none-eabi -march=armv4t -isystem /usr/include/newlib $(GUEST_CPPFLAGS)
TIDY_HOST_FLAGS = $(HOST_CPPFLAGS) -Irtos/include

$(BUILD)/lint/%.tidy: %.c .clang-tidy $(GENERATED_HEADERS)
	@mkdir -p $(@D)
	@echo "  TIDY  $<"
	@clang-tidy --quiet $< -- $(if $(call is_guest,$<),$(TIDY_GUEST_FLAGS),$(TIDY_HOST_FLAGS)) >$@ 2>&1 || { cat $@; exit 1; }

.PHONY: lint tidy format
lint:
	@.ci/packages install $(BUILD_PACKAGES) $(TEST_PACKAGES) $(LINT_PACKAGES)
	@clang-format --dry-run --Werror $(call lint_files,*.[ch]) $(call lint_files,*.cc)
	@shellcheck .ci/run .ci/packages .ci/check-includes $(call lint_files,*.sh) $(call lint_files,*.bash)
	@.ci/check-includes
	@$(MAKE) $(JOBS) -k tidy $(EXTRA_LINT)
	@$(if $(ONLY),:,$(MAKE) $(JOBS) products BUILD=$(BUILD)/strict WERROR=1)

tidy: $(patsubst %.c,$(BUILD)/lint/%.tidy,$(call lint_files,*.c))

format:
	@clang-format -i $(call lint_files,*.[ch]) $(call lint_files,*.cc)
