# A request in another FIX version. A tag that is not mapped passes: it could be an instruction.

cdef bint request_lacks(int32_t tag, Version version) noexcept nogil:
    """Only what was checked, mapped or moved to the header is dropped."""
    if version != FIX42:
        return tag == MaturityDay or version == FIX44 and tag in (ExerciseStyle, QuoteMsgID, 2376)
    return traits_of(tag) & PARTIES or tag in (
        CFICode, ExerciseStyle, MaturityDate, OrdStatusReqID, PriceType, QtyType, QuoteMsgID
    )


cdef void translate_request(Buffer* out, const Message* request, Version version) noexcept nogil:
    cdef bint is_order = request.type in (NewOrderSingle, OrderCancelReplaceRequest)
    cdef bint shows_max_floor = version != FIX50SP2 and (
        is_order or request.type in (NewOrderMultileg, NewOrderCross)
    )
    for index in range(1, request.end):
        tag, value = request.fields[index].tag, value_at(request, index)
        if tag == DisplayQty and shows_max_floor:
            if not has(request, MaxFloor):
                put_field(out, MaxFloor, value)
            elif parse_price(value) != parse_price(get(request, MaxFloor)):
                put_field(out, tag, value)
        elif not request_lacks(tag, version):
            put_slice(out, raw_fields(request, index, index + 1))
    if version != FIX42:
        return
    if is_order and not has(request, HandlInst):
        put_char_field(out, HandlInst, c'1')
    if is_order or request.type in (OrderCancelRequest, OrderStatusRequest):
        for field in ROLE_FIELDS:
            if is_order or field.tag != ClearingFirm:
                put_role_field(out, request, field)
