"""What a venue may do that the plain one never does. Each seed picks some of it."""

from enum import Enum


class Habit(Enum):
    """What it is, the share of seeds that have it, and how often such a seed takes the chance."""

    # What it loses, and what it leaves out. A complete venue has none of these.
    RESET = "reports lost in a reset", 0.2, 0.3
    NO_ACK = "no acknowledgement", 0.15, 0.4
    NO_FILL_REPORT = "a fill that only a later CumQty shows", 0.2, 0.25
    LEGS_ALONE = "a spread reported only as legs", 0.15, 1
    STATUS_REFUSED = "a status request refused", 0.2, 0.5
    PLACEHOLDER = "a placeholder, empty or foreign ClOrdID", 0.3, 0.6
    ORDER_ID_ALONE = "OrderID alone", 0.3, 0.6
    EARLY_ORDER_ID = "a fill under an OrderID that is yet to be given", 0.1, 0.5
    FIRST_ID = "always the first ClOrdID", 0.2, 1
    ORIG_ID_ALONE = "our id in OrigClOrdID alone", 0.15, 0.4
    SECONDARY_ID = "our id in SecondaryClOrdID alone", 0.2, 0.5
    MISLEADING_SECONDARY_ID = "another order's id in SecondaryClOrdID", 0.2, 0.5
    SECONDARY_ORDER_ID = "SecondaryOrderID alone", 0.2, 0.5
    NO_ORIG_ID = "no OrigClOrdID", 0.2, 1
    NO_TERMS = "no OrderQty or Price", 0.25, 0.7
    NO_INSTRUMENT = "no Symbol or Side", 0.15, 0.5
    NO_LEAVES = "no LeavesQty", 0.15, 0.5
    NO_CUM = "no CumQty", 0.2, 0.5
    NO_EXEC_ID = "no ExecID", 0.2, 0.9
    NO_EXEC_REF = "an amendment that only CumQty places", 0.25, 0.7
    SAME_EXEC_ID = "an amendment under its fill's ExecID", 0.25, 0.7
    ONE_EXEC_ID = "one ExecID for all that happens to an order", 0.15, 0.8
    STRANGER = "a fill under an OrderID that is never given", 0.05, 0.3

    # How it names things
    PREFIX = "our id behind a prefix", 0.25, 1
    LONG_ORDER_ID = "OrderIDs of up to 128 bytes", 0.25, 1
    CHANGING_ORDER_ID = "a new OrderID at each replace", 0.3, 1
    NO_STATUS_EXEC_ID = "ExecID 0 on each status", 0.3, 1
    PRODUCT_GROUP = "a product group in Symbol", 0.1, 1

    # What it adds
    NEVER_FILLED = "a last fill that says partly filled", 0.2, 1
    PENDING = "pending new, cancel and replace", 0.25, 0.6
    LEGS = "a report for each leg", 0.25, 1
    LEGS_FIRST = "legs before their spread", 0.4, 0.6
    LEG_ORDER_IDS = "legs under OrderIDs of their own", 0.3, 1
    DATA_FIELD = "an unknown data field with a delimiter", 0.1, 0.3

    # How it answers
    REPLACE_THEN_CANCEL = "a replace as a new order, then a cancel", 0.2, 0.7
    CANCEL_THEN_REPLACE = "a replace as a cancel, then a new order", 0.2, 0.7
    AFRESH = "a replace starts the quantity afresh", 0.25, 1
    LIVE_REJECTION = "a rejection with a live OrdStatus", 0.3, 0.7
    QUOTE_ACK = "a quote refused by a QuoteAck", 0.3, 1

    # How it trades
    CLEARING_HOLD = "a trade held for clearing, then released", 0.3, 0.5
    FRACTIONS = "fractions of a lot", 0.2, 0.4
    RUNNING_QUOTE = "one OrderID and CumQty for successive quotes", 0.15, 1
    BLOCK_IN_PARTS = "a block trade in parts", 0.5, 0.7
    BLOCK_BY_EXECUTIONS = "a block trade told by ExecutionReports", 0.4, 1
    BLOCK_TOLD_TWICE = "a block trade told in both ways", 0.2, 1

    # What it does unasked
    RESTATE = "a quantity restated", 0.3, 1
    RESTATE_AFRESH = "a restatement starts the quantity afresh", 0.15, 0.5
    REPRICE = "an order repriced", 0.3, 1
    TRIGGER = "a stop triggered", 0.5, 1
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
    REPLENISH = "a quote replenished", 0.15, 1
    FORGET = "a restart without its book", 0.15, 0.15
    NIGHT = "a new trading day", 0.25, 1

    # What it repeats, and in what order
    REPEAT = "an old report again, with PossResend", 0.35, 1
    SILENT_REPEAT = "an old report again, with no flag", 0.2, 1
    POSS_RESEND = "PossResend on a first copy", 0.15, 0.2
    LATE_ACK = "an acknowledgement overtaken", 0.25, 0.6
    LATE_REPLACED = "a Replaced overtaken", 0.25, 0.6
    LATE_FILL = "a fill overtaken", 0.25, 0.4
    LATE_ANYTHING = "any report overtaken", 0.15, 0.25

    # What must end in a break
    PHONE_TRADE = "a trade with no order", 0.1, 0.5
    OVERFILL = "a fill past the order's quantity", 0.07, 0.5

    def __init__(self, text, share, rate):
        self.text, self.share, self.rate = text, share, rate


LOSSY = list(Habit)[: list(Habit).index(Habit.PREFIX)]


class Habits:
    def __init__(self, random, seen):
        self.random, self.seen = random, seen
        boldness = random.choice((0.4, 1, 1.6))  # few habits go deep, and many meet each other
        barred = LOSSY if random.random() < 0.25 else ()
        self.picked = {
            habit for habit in Habit if random.random() < habit.share * boldness
        }.difference(barred)

    @property
    def are_complete(self):
        return self.picked.isdisjoint(LOSSY)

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
