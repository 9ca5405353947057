/* The MPEG benchmark's clip, built in so that the host's file access is not part of what is timed. */
    .section .rodata.clip, "a"
    .global clip_start, clip_end
clip_start:
    .incbin "benchmarks/media/clip.m2v"
clip_end:
