# Numbers in fewer bytes. Most words of a record are small, or are near the id that it is about.

cdef enum:
    NEAR_SUBJECT = 9  # a word's code is its size, plus this if it is XORed with the subject
    NEAR = 1 << 24
    MAX_SIZE_BYTES = 4
    SLACK_BYTES = 8  # a word is written whole, and the next overwrites what it does not need


cdef struct Input:
    # Stored bytes, which may be anything: what reads past their end spoils them instead.
    const char* start  # of the frame, or of as much as is at hand
    const char* at
    const char* end
    bint is_spoilt


cdef inline const char* take_input(Input* input, size_t size) noexcept nogil:
    if input.is_spoilt or size > <size_t>(input.end - input.at):
        input.is_spoilt = True
        return NULL
    input.at += size
    return input.at - size


cdef inline char* write_size(char* at, size_t size) noexcept nogil:
    """Seven bits to a byte, lowest first. The top bit says that more follow."""
    while size >= 0x80:
        at[0] = <char>(size | 0x80)
        at, size = at + 1, size >> 7
    at[0] = <char>size
    return at + 1


cdef inline size_t read_size(Input* input) noexcept nogil:
    cdef size_t size = 0
    for index in range(<size_t>MAX_SIZE_BYTES):
        if (byte := take_input(input, 1)) == NULL:
            break
        size |= <size_t>(byte[0] & 0x7f) << 7 * index
        if not byte[0] & 0x80:
            return size
    input.is_spoilt = True
    return 0


cdef inline size_t word_bytes(uint64_t word) noexcept nogil:
    """Counting from the other end would take an instruction that is slow on AMD's processors."""
    return 8 - trailing_zeros(swap_bytes(word)) // 8 if word else 0


cdef inline char* write_words(
    char* start, const char* words, size_t count, uint64_t* subject
) noexcept nogil:
    """Half a byte of code for each, then their bytes. The first becomes the subject, if any."""
    cdef uint64_t word, code, codes = 0, near = subject[0] if subject != NULL else 0
    at = start + (count + 1) // 2
    for index in range(count):
        word, code = load64(words + 8 * index), 0
        if not word and index:  # as many are
            continue
        if subject != NULL and word ^ near < NEAR:
            word, code = word ^ near, NEAR_SUBJECT
        size = word_bytes(word)
        memcpy(at, &word, 8)
        at, codes = at + size, codes | (code + size) << 4 * index
        if index == 0 and subject != NULL:
            subject[0] = near = load64(words)
    memcpy(start, &codes, (count + 1) // 2)
    return at


cdef inline void read_words(
    Input* input, uint64_t* words, size_t count, uint64_t* subject
) noexcept nogil:
    cdef uint64_t word, near = subject[0] if subject != NULL else 0
    cdef size_t code, size
    codes = <const uint8_t*>take_input(input, (count + 1) // 2)
    for index in range(count if codes != NULL else 0):
        code = codes[index // 2] >> index % 2 * 4 & 15
        size, word = code - NEAR_SUBJECT if code >= NEAR_SUBJECT else code, 0
        if likely(input.end - input.at >= 8):
            word = load64(input.at) & ~(UINT64_MAX << 4 * size << 4 * size)
            input.at += size
        elif (bytes := take_input(input, size)) != NULL:
            memcpy(&word, bytes, size)
        words[index] = word ^ near if code >= NEAR_SUBJECT else word
        if index == 0 and subject != NULL:
            subject[0] = near = words[0]
