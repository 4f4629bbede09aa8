# Declaring a kind of record. Its struct is given as it reads from RULER, whose bytes are 128 plus
# their offsets. So each field's value tells where the compiler put it, its size and its sign.

from gateway import results


cdef bytes RULER_BYTES = bytes(range(128, 256))
cdef const char* RULER = RULER_BYTES
RECORD_LAYOUTS = {}


cdef list list_fields(str name, value):
    if isinstance(value, list):
        value = dict(enumerate(value))
    if not isinstance(value, dict):
        return [(name.lstrip("."), value)]
    fields = []
    for key, each in value.items():
        fields += list_fields(f"{name}.{key}", each)
    return fields


cdef object measure_image(RecordKind kind, dict image):
    fields, size = {}, 0
    readings = list_fields("", image)
    for index, (name, value) in enumerate(readings):
        if isinstance(value, bytes):  # it reads on past its end, so a number must follow it
            offset = value[0] & 127
            width = (readings[index + 1][1] & 127) - offset
            code = f"{width}s"
        else:
            offset, width = value & 127, (value.bit_length() + 7) // 8
            code = {1: "B", 2: "H", 4: "I", 8: "Q", 16: "16s"}[width]
            code = code.lower() if value < 0 else code
        if offset != size:
            raise TypeError(f"record {kind} has padding before {name}")
        fields[name], size = (offset, code), size + width
    if size % 8 or size > 8 * MAX_WORDS:
        raise TypeError(f"record {kind} is not of whole words, or has more than {MAX_WORDS}")
    return results.RecordLayout(<int>kind, size, fields)


cdef RecordType* declare(RecordKind kind, dict image, RecordText text) except NULL:
    layout = RECORD_LAYOUTS[(<object>kind).name] = measure_image(kind, image)
    RECORD_TYPES[<int>kind] = RecordType(
        kind, layout.size, layout.size, text, REWRITTEN, NULL, NULL
    )
    return &RECORD_TYPES[<int>kind]


cdef void of_session(RecordKind kind, dict image, RecordText text, RestoreToSession restore):
    declare(kind, image, text).to_session = restore


cdef void of_book(
    RecordKind kind, dict image, RecordText text, RestoreToBook restore, SnapshotPolicy policy
):
    type = declare(kind, image, text)
    type.to_book, type.policy = restore, policy


cdef void formerly(RecordKind current, RecordKind kind, size_t size):
    """Earlier releases stored the first `size` bytes of its image, under that kind."""
    type = &RECORD_TYPES[<int>kind]
    if kind != current:
        type[0] = RECORD_TYPES[<int>current]
        type.size = size
        fields = RECORD_LAYOUTS[(<object>current).name].fields
        kept = {name: field for name, field in fields.items() if field[0] < size}
        RECORD_LAYOUTS[(<object>kind).name] = results.RecordLayout(<int>kind, size, kept)
    type.least_size = size
