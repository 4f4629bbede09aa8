# Whether the gateway has room for a request.

cdef inline void check_disk(CoreState* core) noexcept nogil:
    if core.journal.space_is_low:
        refuse(&core.verdict, GATEWAY_UNAVAILABLE, "the journal's disk is full")


cdef inline void check_room(CoreState* core, int64_t new_orders, int64_t new_ids) noexcept nogil:
    client, settings, verdict = core.request.client, &core.book.settings, &core.verdict
    check_disk(core)
    if new_orders:
        count_at_most(
            verdict, GATEWAY_UNAVAILABLE, client.live_orders + new_orders, settings.max_live_orders,
            "live order {value} of this client {is} above {limit} (bounds.max_live_orders)",
        )
    count_at_most(
        verdict, GATEWAY_UNAVAILABLE, client.ids + new_ids, settings.max_ids,
        "id {value} of this client today {is} above {limit} (bounds.max_ids)",
    )


cdef inline void check_spare_ids(CoreState* core) noexcept nogil:
    """Past max_ids a client can still reduce and cancel every live order, but not without end."""
    settings = &core.book.settings
    if core.request.client.ids >= 2 * (settings.max_ids + settings.max_live_orders):
        refuse(&core.verdict, GATEWAY_UNAVAILABLE, "no ids are left today (bounds.max_ids)")


cdef const IdEntry* use_up_id(CoreState* core) noexcept nogil:
    """Files the id of a request that is not forwarded."""
    request = &core.request
    cdef IdEntryImage image
    memset(&image, 0, sizeof(image))
    image.client, image.id_space = request.session.index, key_id_space(&request.key)
    id_entry = add_id_entry(&core.book, &image, &request.key)
    record_id_entry(&core.journal, &image, request.key.text)
    return id_entry
