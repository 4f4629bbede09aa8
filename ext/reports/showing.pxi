# Whether a report shows its order or quote as working, by all of its fields together.

cdef enum Showing:
    WORKING
    ENDED
    RESTING_OVERNIGHT
    UNCLEAR  # its fields disagree


cdef inline Showing state_shown(const Report* report, char time_in_force) noexcept nogil:
    status, leaves = report.status, report.leaves
    if status in b"3B" or report.exec_type == c'3' and not has_ended(status):
        if time_in_force in (GOOD_TILL_CANCEL, GOOD_TILL_DATE):
            return RESTING_OVERNIGHT
        if not status or has_ended(status):
            return ENDED
    if status in b"4C" or report.effects & ENDS and (leaves <= 0 or not status):
        return ENDED
    if status == c'2':
        return UNCLEAR if leaves > 0 else ENDED
    if leaves == 0:
        return ENDED if traded_of(report.ledger) or report.effects & AMENDS else UNCLEAR
    return WORKING
