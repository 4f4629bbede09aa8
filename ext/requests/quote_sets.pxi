# The shape of a mass quote: sets of entries, with their counts.

cdef bint is_of_a_set(int32_t tag) noexcept nogil:
    return tag in (NoQuoteEntries, TotNoQuoteEntries, UnderlyingSymbol, 367, 893)


cdef bint is_of_the_whole(int32_t tag) noexcept nogil:
    """Such a field may also follow the last entry."""
    return traits_of(tag) & (PARTIES | HEADER | TRAILER) or tag in (
        QuoteID, QuoteMsgID, Account, DefBidSize, DefOfferSize,
        131, 301, 537, 581, 660, 2403,  # the request, the response level, and types
        376, 1685, 2351, 2352, 2362, 2404, 2964,  # compliance, throttling and self-matches
    )


cdef bint has_plain_sets(Verdict* verdict, const Message* message) noexcept nogil:
    """Nothing outside the entries may say what is quoted, and the counts must add up."""
    cdef int64_t unmatched = 0
    cdef bint is_in_entry = False
    for index in range(message.body, message.end):
        tag = message.fields[index].tag
        if tag == NoQuoteEntries:
            unmatched += parse_count(value_at(message, index))
        unmatched -= tag == QuoteEntryID
        is_in_entry = tag == QuoteEntryID or is_in_entry and tag != QuoteSetID
        if not is_in_entry and not names_a_party(tag) and (
            traits_of(tag) & (DESCRIBES | UNCHECKABLE | OF_LEG | SECRET)
            or tag in (Symbol, OrderQty, Price, StopPx) or BidPx <= tag <= OfferSize
        ):
            return refuse_number(verdict, INVALID_ORDER, "tag {value} is outside any entry", tag)
    if unmatched or not has(message, QuoteEntryID):
        return refuse(verdict, INVALID_ORDER, "NoQuoteEntries (295) does not match the entries")
    return True


cdef int64_t tags_in(const Message* message, Span span, int32_t tag) noexcept nogil:
    cdef int64_t count = 0
    for index in range(span.begin, span.end):
        count += message.fields[index].tag == tag
    return count


cdef bint has_exact_count(
    const Message* message, Span span, int32_t counter, int32_t delimiter
) noexcept nogil:
    """The span has one counter, ahead of as many delimiters as it says."""
    index = index_in(message, span, counter)
    return (
        tags_in(message, span, counter) == 1
        and not index_in(message, Span(span.begin, index), delimiter)
        and parse_count(value_at(message, index)) == tags_in(message, span, delimiter)
    )


cdef bint has_exact_counts(Verdict* verdict, const Message* message) noexcept nogil:
    """Entries can be taken out only where each is plainly in one set."""
    cdef Span quote_set = Span(0, 0)
    if not has_exact_count(message, body_of(message), NoQuoteSets, QuoteSetID) or not (
        0 < message.first[<int>QuoteSetID] < message.first[<int>NoQuoteEntries]
        < message.first[<int>QuoteEntryID]
    ):
        return refuse(verdict, INVALID_ORDER, "NoQuoteSets (296) does not match the sets")
    while next_entry(message, QuoteSetID, &quote_set):
        if not has_exact_count(message, quote_set, NoQuoteEntries, QuoteEntryID):
            return refuse(verdict, INVALID_ORDER, "NoQuoteEntries (295) does not match the entries")
    return True
