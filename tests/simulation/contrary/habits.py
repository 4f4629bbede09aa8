"""What a venue may do that the plain one never does. Each seed picks some of it."""

from enum import Enum


class Habit(Enum):
    """What it is, the share of seeds that have it, and how often such a seed takes the chance."""

    # How it names orders
    PREFIX = "our id behind a prefix", 0.25, 1
    PLACEHOLDER = "a placeholder, empty or foreign ClOrdID", 0.3, 0.6
    ORDER_ID_ALONE = "OrderID alone", 0.3, 0.6
    FIRST_ID = "always the first ClOrdID", 0.2, 1
    ORIG_ID_ALONE = "our id in OrigClOrdID alone", 0.15, 0.4
    SECONDARY_ID = "our id in SecondaryClOrdID alone", 0.2, 0.5
    MISLEADING_SECONDARY_ID = "another order's id in SecondaryClOrdID", 0.2, 0.5
    SECONDARY_ORDER_ID = "SecondaryOrderID alone", 0.2, 0.5
    LONG_ORDER_ID = "OrderIDs of up to 128 bytes", 0.25, 1
    CHANGING_ORDER_ID = "a new OrderID at each replace", 0.3, 1

    # What it omits, or adds
    NO_ACK = "no acknowledgement", 0.15, 0.4
    NO_FILL_REPORT = "a fill that only a later CumQty shows", 0.2, 0.25
    NO_ORIG_ID = "no OrigClOrdID", 0.2, 1
    NO_TERMS = "no OrderQty or Price", 0.25, 0.7
    NO_INSTRUMENT = "no Symbol or Side", 0.15, 0.5
    NO_LEAVES = "no LeavesQty", 0.15, 0.5
    NO_CUM = "no CumQty on a fill", 0.15, 0.5
    NO_STATUS_EXEC_ID = "ExecID 0 on each status", 0.3, 1
    SAME_EXEC_ID = "an amendment under its fill's ExecID", 0.25, 0.7
    NO_EXEC_REF = "a trade cancel that only CumQty places", 0.25, 0.7
    NEVER_FILLED = "a last fill that says partly filled", 0.2, 1
    PENDING = "pending new, cancel and replace", 0.25, 0.6
    LEGS = "a report for each leg", 0.2, 1
    DATA_FIELD = "an unknown data field with a delimiter", 0.1, 0.3

    # How it answers
    REPLACE_THEN_CANCEL = "a replace as a new order, then a cancel", 0.2, 0.7
    CANCEL_THEN_REPLACE = "a replace as a cancel, then a new order", 0.2, 0.7
    AFRESH = "a replace starts the quantity afresh", 0.2, 1
    LIVE_REJECTION = "a rejection with a live OrdStatus", 0.3, 0.7
    STATUS_REFUSED = "a status request refused", 0.2, 0.5

    # How it trades
    CLEARING_HOLD = "a trade held for clearing, then released", 0.3, 0.5
    FRACTIONS = "fractions of a lot", 0.2, 0.4

    # What it does unasked
    RESTATE = "a quantity restated", 0.3, 1
    REPRICE = "an order repriced", 0.3, 1
    CANCEL = "an order cancelled or expired", 0.4, 1
    REINSTATE = "an order reinstated", 0.3, 1
    SUSPEND = "an order suspended", 0.15, 1
    DONE_FOR_DAY = "a good-till order done for the day", 0.2, 1
    BUST = "a trade cancelled", 0.35, 1
    CORRECT_LOTS = "a trade's quantity corrected", 0.25, 1
    CORRECT_PRICE = "a trade's price corrected", 0.25, 1
    RESTORE = "lots that an amendment frees go back to work", 0.3, 0.7
    PULL_QUOTE = "a quote pulled", 0.3, 1
    PULL_SIDE = "one side of a quote pulled", 0.3, 1

    # What it repeats, and in what order
    REPEAT = "an old report again, with PossResend", 0.35, 1
    SILENT_REPEAT = "an old report again, with no flag", 0.2, 1
    POSS_RESEND = "PossResend on a first copy", 0.15, 0.2
    LATE_ACK = "an acknowledgement after a fill", 0.25, 0.6
    LATE_FILL = "a fill after a later report", 0.25, 0.4

    # What must end in a break. These are rare, so that most seeds have none.
    PHONE_TRADE = "a trade with no order", 0.07, 0.5
    OVERFILL = "a fill past the order's quantity", 0.07, 0.5
    STRANGER = "a fill under an OrderID that was never given", 0.05, 0.3

    def __init__(self, text, share, rate):
        self.text, self.share, self.rate = text, share, rate


class Habits:
    def __init__(self, random, seen):
        self.random, self.seen = random, seen
        boldness = random.choice((0.4, 1, 1.6))  # few habits go deep, and many meet each other
        self.picked = [habit for habit in Habit if random.random() < habit.share * boldness]

    def __contains__(self, habit):
        return habit in self.picked

    def wants(self, habit):
        return habit in self.picked and self.random.random() < habit.rate

    def note(self, habit):
        self.seen[habit.text] += 1

    def does(self, habit):
        """Ask last, once it is known to be possible, since a yes counts as an occurrence."""
        if is_wanted := self.wants(habit):
            self.note(habit)
        return is_wanted
