# The IDEA cipher.
IDEA_SOURCES := benchmarks/audio/idea.c
