/* Walks the stream's units, and hands each to its parser.
 *
 * Damage can forge a start code, so a header counts only if its extension follows. For the same reason a
 * picture ends only when the next one's headers have been accepted, or the stream ends. */
#include "benchmarks/mpeg/codec/mpeg.h"

#include "benchmarks/mpeg/codec/frame_store.h"
#include "benchmarks/mpeg/codec/slice.h"
#include "benchmarks/mpeg/codec/stream.h"

#include <string.h>

struct MpegDecoder {
    SequenceHeader sequence; /* its width is 0 until one is accepted */
    PictureHeader picture;
    bool picture_is_waiting; /* its headers are read, but it has no frame yet */
    bool ignoring_slices;    /* they belong to no picture that can be decoded */
    bool group_is_closed, picture_has_dual_prime;
    const char *refusal;
    const char *format_guess; /* what the stream may be, if it turns out to hold no sequence */
    unsigned damage_count;
    Codebook codebook;
    Stream stream;
    FrameStore store;
};

_Static_assert(sizeof(MpegDecoder) <= MPEG_DECODER_BYTES, "MPEG_DECODER_BYTES is too small");

MpegDecoder *mpeg_start(void *memory, MpegReadFunction *read, void *context)
{
    MpegDecoder *decoder = memory;
    memset(decoder, 0, offsetof(MpegDecoder, codebook));
    memset(&decoder->store, 0, offsetof(FrameStore, samples));
    mpeg_codebook_build(&decoder->codebook);
    mpeg_stream_open(&decoder->stream, read, context);
    decoder->ignoring_slices = true;
    return decoder;
}

const char *mpeg_refusal(const MpegDecoder *decoder)
{
    return decoder->refusal;
}

unsigned mpeg_damage_count(const MpegDecoder *decoder)
{
    return decoder->damage_count;
}

/* Moves to the next unit if that is an extension, and tells whether it is of this kind. */
static bool enter_extension(MpegDecoder *decoder, ExtensionKind kind, Bits *bits)
{
    if (decoder->stream.next_code != START_EXTENSION)
        return false;
    *bits = mpeg_stream_advance(&decoder->stream);
    return read_extension_kind(bits) == kind;
}

/* Each take_ function returns false for damage. */
static bool take_sequence(MpegDecoder *decoder, Bits *bits)
{
    SequenceHeader sequence;
    if (!mpeg_parse_sequence_header(bits, &sequence))
        return false;
    if (!enter_extension(decoder, EXTENSION_SEQUENCE, bits)) {
        if (!decoder->format_guess)
            decoder->format_guess = "MPEG-1 video";
        return false;
    }
    if (!mpeg_parse_sequence_extension(bits, &sequence))
        return false;
    decoder->sequence = sequence;
    decoder->refusal = mpeg_sequence_refusal(&sequence);
    return true;
}

static bool take_picture(MpegDecoder *decoder, Bits *bits)
{
    PictureHeader picture;
    bool has_header = mpeg_parse_picture_header(bits, &picture);
    if (!enter_extension(decoder, EXTENSION_PICTURE_CODING, bits))
        return false;
    decoder->ignoring_slices = true;
    if (!has_header || !mpeg_parse_picture_extension(bits, &picture) || !decoder->sequence.width ||
        (picture.is_field && decoder->sequence.progressive))
        return false;
    if (picture.is_field)
        decoder->refusal = "field pictures";
    decoder->picture = picture;
    decoder->picture_is_waiting = !picture.is_field;
    return true;
}

static bool take_extension(MpegDecoder *decoder, Bits *bits)
{
    switch (read_extension_kind(bits)) {
    case EXTENSION_MATRICES:
        return mpeg_parse_matrices_extension(bits, &decoder->sequence.matrices);
    case EXTENSION_SCALABLE:
        if (decoder->store.current)
            return false;
        if (decoder->sequence.width)
            decoder->refusal = "scalable coding";
        return true;
    case EXTENSION_PICTURE_CODING: /* of a picture whose header was lost */
        decoder->ignoring_slices = true;
        return false;
    default:
        return true;
    }
}

/* A damaged slice covers nothing, since the damage often lies well before the place where it shows. */
static void take_slice(MpegDecoder *decoder, const Bits *bits)
{
    FrameStore *store = &decoder->store;
    bool has_two_references = decoder->picture.type == PICTURE_B && store->older;
    Slice slice = {
        .bits = *bits,
        .codebook = &decoder->codebook,
        .picture = &decoder->picture,
        .matrices = &decoder->sequence.matrices,
        .frame = store->current,
        .references = {has_two_references ? store->older : store->newer, store->newer},
        .row = (int)(decoder->stream.code - START_FIRST_SLICE),
    };
    if (!mpeg_decode_slice(&slice))
        return;
    store->covered_columns[slice.row] |= (2ull << slice.column) - (1ull << slice.first_column);
    decoder->picture_has_dual_prime |= slice.has_dual_prime;
}

static bool take_unit(MpegDecoder *decoder)
{
    Bits bits = mpeg_stream_advance(&decoder->stream);
    unsigned code = decoder->stream.code;
    switch (code) {
    case START_OF_STREAM:
        decoder->refusal = mpeg_stream_container(&decoder->stream);
        decoder->format_guess = mpeg_stream_other_codec(&decoder->stream);
        return true;
    case START_SEQUENCE:
        return take_sequence(decoder, &bits);
    case START_GROUP:
        decoder->group_is_closed = mpeg_group_is_closed(&bits);
        return true;
    case START_PICTURE:
        return take_picture(decoder, &bits);
    case START_EXTENSION:
        return take_extension(decoder, &bits);
    default:
        if (code <= START_LAST_SLICE && !decoder->ignoring_slices)
            take_slice(decoder, &bits);
        return true;
    }
}

/* The B pictures that open a stream cut from a longer one lack a reference, and are left out. */
static void begin_picture(MpegDecoder *decoder)
{
    FrameStore *store = &decoder->store;
    decoder->picture_is_waiting = false;
    if (decoder->picture.type == PICTURE_B && !store->older && !(decoder->group_is_closed && store->newer))
        return;
    mpeg_store_begin(store, decoder->picture.type);
    decoder->ignoring_slices = decoder->picture_has_dual_prime = false;
}

/* Damage can look like dual prime too, so that is refused only in a picture which is otherwise whole. */
static const Frame *finish_picture(MpegDecoder *decoder)
{
    if (mpeg_store_conceal(&decoder->store)) {
        decoder->damage_count++;
    } else if (decoder->picture_has_dual_prime) {
        decoder->refusal = "dual-prime prediction";
        decoder->picture_is_waiting = false;
        decoder->store.current = NULL;
        return NULL;
    }
    return mpeg_store_finish(&decoder->store);
}

/* The next frame to display. NULL at the end, or at a refusal once all that came before it is out. */
static const Frame *next_frame(MpegDecoder *decoder)
{
    FrameStore *store = &decoder->store;
    const Frame *frame = NULL;
    while (!frame) {
        bool stopped = decoder->refusal || decoder->stream.next_code == END_OF_STREAM;
        if (!stopped && !decoder->picture_is_waiting)
            decoder->damage_count += !take_unit(decoder);
        else if (store->current)
            frame = finish_picture(decoder);
        else if (stopped)
            return mpeg_store_release(store);
        else if (mpeg_store_fits(store, &decoder->sequence))
            begin_picture(decoder);
        else if (store->newer_is_held)
            frame = mpeg_store_release(store);
        else
            mpeg_store_lay_out(store, &decoder->sequence);
    }
    return frame;
}

MpegStatus mpeg_next_picture(MpegDecoder *decoder, MpegPicture *picture)
{
    const Frame *frame = next_frame(decoder);
    if (frame) {
        *picture = (MpegPicture){
            .width = decoder->store.width,
            .height = decoder->store.height,
            .stride = (unsigned)frame->width,
            .planes = {frame->planes[0], frame->planes[1], frame->planes[2]},
            .type = frame->type,
        };
        return MPEG_PICTURE;
    }
    if (!decoder->refusal && !decoder->sequence.width)
        decoder->refusal =
            decoder->format_guess ? decoder->format_guess : "data with no MPEG-2 sequence header";
    return decoder->refusal ? MPEG_REFUSED : MPEG_END;
}
