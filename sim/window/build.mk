# SDL is loaded with dlopen when it is first needed, so only its headers take part in the build.
BUILD_PACKAGES += libsdl2-dev
TEST_PACKAGES += xvfb xauth xdotool
