# Which tags each version's reports have, as the FIX specification gives them.
#
# "453( ... )" is a repeating group, with its members in order; "5-8" is a run of tags; "{Name}" is
# a component. "37!" is required. "^15" is a member that the other version has outside the group.

COMPONENTS_42 = {
    "Instrument": "55 65 48 22 167 200 205 201 202 206 231 223 207 106 348 349 107 350 351",
    "Underlying": "311 312 309 305 310 313-317 436 435 308 306 362 363 307 364 365",
}
REPORTS_42 = {
    "8": """37! 198 11 41 109 76 382( 375 337 437 438 ) 66 17! 20 19 150! 39! 103 378 1 63 64
        {Instrument} 55! 54! 38 152 40 44 99 211 388 389 15 376 377 59 168 432 126 18 47 32 31 194
        195 30 336 29 151! 14! 6! 424-427 75 60 113 12 13 381 119 120 155 156 21 110 111 77 210 58
        354 355 193 192 439 440 442""",
    "9": "37! 198 11! 41! 39! 109 76 66 1 60 434 102 58 354 355",
    "b": """131 117 297! 300 301 336 58
        296( 302 {Underlying} 304 295( 299 {Instrument} 368 ) )""",
}
REPORTS_42["AI"] = REPORTS_42["b"]  # which it becomes

COMPONENTS_44 = {
    "Parties": "453( 448 447 452 802( 523 803 ) )",
    "NestedParties": "539( 524 525 538 804( 545 805 ) )",
    "Instrument": "{InstrumentHead} 201 {InstrumentMiddle} {InstrumentTail}",
    "InstrumentHead": "55 65 48 22 454( 455 456 ) 460 461 167 762 200 541",
    "InstrumentMiddle": "224 225 239 226-228 255 543 470-472 240 202 947 206 231",
    "InstrumentTail": "223 207 106 348 349 107 350 351 691 667 875 876 864( 865-868 ) 873 874",
    "Underlying": "{UnderlyingHead} 315 {UnderlyingTail}",
    "UnderlyingHead": "311 312 309 305 457( 458 459 ) 462 463 310 763 313 542",
    "UnderlyingTail": """241-246 256 595 592-594 247 316 941 317 436 435 308 306 362 363 307 364 365
        877 878 318 879 810 882-886 887( 888 889 )""",
    "Leg": """600-603 604( 605 606 ) 607-609 764 610 611 248-253 257 599 596-598 254 612 942 613-624
        556 740 739 955 956""",
    "LegTerms": "687 690 683( 688 689 ) 564 565",
    "ExecutedLeg": "{TradedLeg}",
    "TradedLeg": "{Leg} {LegTerms} {NestedParties} 654 566 587 588 637",
    "Financing": "913-915 918 788 916 917 919 898",
    "OrderQty": "38 152 516 468 469",
    "Spread": "218 220-222 662 663 699 761",
    "Yield": "235 236 701 696-698",
    "Stipulations": "232( 233 234 )",
    "Charges": "518( 519-521 ) {Stipulations} 136( 137-139 891 )",
    "Allocations": "78( 79 661 736 467 756( 757-759 806( 760 807 ) ) 80 )",
    "Settlement": "157 230 158 159 738 920-922 238 237 118 119",
    "Text": "58 354 355",
    "Trade": """487 856 828 829 855 830 572 881 818 263 820 880 17 527 {Instrument} 768( 769-771 )
        555( {TradedLeg} )""",
    "TradeTerms": """568 150 748 912 325 378 423 {Financing} 854 {Yield} 711( {Underlying} ) 822 823
        669 194 195 30 715 6 {Spread} 819 753( 707 708 ) 442 824 63 64 573 574 797 852 853""",
    "Quote": """649 131 693 537 {Parties} 336 625 {Instrument} {Financing} 711( {Underlying} ) 54
        {OrderQty} 63 64 193 192 15 {Stipulations} 1 660 581
        555( {Leg} 687 690 587 588 683( 688 689 ) {NestedParties} ) 735( 695 ) 126 44 423 {Spread}
        {Yield} 132-135 645-648 62 188-191 631-634 60 40 642 643 656 657 156 13 12 582 100 297
        {Text}""",
    "MassCancel": """11 526 37! 198 530! 531! 532 533 336 625 {Instrument} {Underlying} 54 60
        {Text}""",
}
REPORTS_44 = {
    "8": """37! 198 526 527 11 41 583 693 790 584 911 912 {Parties} 229 382( 375 337 437 438 655 )
        66 548 551 549 17! 19 150! 39! 636 103 378 1 660 581 589-591 63 64 544 635 {Instrument}
        {Financing} 711( {Underlying} ) 54! 854 {OrderQty} 40 423 44 99 211 835-850 388 389 15 376
        377 59 168 432 126 18 528 529 582 32 652 31 651 669 194 195 30 336 625 943 29 151! 14! 6!
        424-427 75 60 113 12 13 479 497 {Spread} {Yield} 381 {Settlement} 258-260 120 155 156 21 110
        111 77 210 775 {Text} 193 192 641 442 480 481 513 494 483 515 484 485 638 639 851 {Charges}
        555( {ExecutedLeg} ) 797""",
    "9": "37! 198 526 11! 583 41! 39! 636 586 66 1 660 581 229 75 60 434 102 {Text}",
    "b": """131 117 297! 300 301 537 {Parties} 1 660 581 {Text} 296( 302 {Underlying} 304 893
        295( 299 {Instrument} 555( {Leg} ) 132-135 62 188 190 189 191 631-634 60 336 625 64 40 193
        192 642 643 15 368 ) )""",
    "AI": "117! {Quote}",
    "r": "{MassCancel} 534( 41 535 536 )",
    "AR": """571! 150! {Trade} 939 751 60 725 726 {Text} 635 528 529 582 1 660 581 77 591
        {Allocations}""",
    "AE": """571! 570! 32! 31! 75! 60! {Trade} {TradeTerms} 39 {OrderQty} 552!( 54! 37! 198 11 526
        66 {Parties} 1 660 581 81 575 576( 577 ) 578 579 821 ^15 376 377 528 529 582 40 18 483 336
        625 943 12 13 479 497 ^381 {Settlement} ^120 155 156 77 {Text} 752 {Charges} 825 826 591 70
        {Allocations} )""",
}

# Of FIX 5.0 SP2, only where it puts the older versions' tags. Any other tag goes to it as it is.
COMPONENTS_50 = COMPONENTS_44 | {
    "Instrument": "{InstrumentHead} {InstrumentMiddle} 201 {InstrumentTail}",
    "Underlying": "{UnderlyingHead} {UnderlyingTail} 315",
    "ExecutedLeg": "{Leg} 566 {LegTerms} 654 587 588 637",
    "TradedLeg": "{Leg} 566 {LegTerms} {NestedParties} 654 587 588 637",
}
REPORTS_50 = REPORTS_44 | {
    "AI": "117 {Quote}",
    "r": "{MassCancel} 1369!",
    "AR": "571 150 {Trade} 939 751 60 725 726 {Text} 635",
    "AE": """571 570 32 31 75 60 {Trade} {TradeTerms} 15 381 120 552( 54! {Parties} 1 660 581 81 575
        576( 577 ) 578 579 376 377 582 336 625 943 12 13 479 497 {Settlement} 155 156 77 {Text} 752
        {Charges} 825 826 591 70 {Allocations} 37 198 11 526 66 40 18 ^39 ^38 ^152 ^516 ^468 ^469
        528 529 821 483 )""",
}


cdef enum:
    REPORT_TYPES = 7
    LAYOUT_TAGS = 1400  # above any in a layout


cdef struct Place:
    # A tag's place in a layout. The members of a group follow it.
    uint16_t tag
    uint16_t size  # 1, and for a group the places within it
    bint is_required
    bint is_inherited


cdef struct ReportLayout:
    uint16_t type
    Buffer places
    Buffer required  # the numbers of such places outside any group
    uint16_t[LAYOUT_TAGS] outer  # by tag, the number of its place outside any group, or 0
    uint8_t[LAYOUT_TAGS] is_older  # whether FIX 4.2 or 4.4 has the tag anywhere in this report


cdef ReportLayout[REPORT_TYPES][3] LAYOUTS


cdef inline Place* place_at(const ReportLayout* layout, size_t number) noexcept nogil:
    return <Place*>layout.places.at + number


cdef const ReportLayout* layout_of(uint16_t type, Version version) noexcept nogil:
    """NULL if the version has no such report."""
    for index in range(REPORT_TYPES):
        if LAYOUTS[index][<int>version].type == type:
            return &LAYOUTS[index][<int>version]
    return NULL


cdef list spelled_out(str text):
    """The words of a table, with each run of numbers in full."""
    words = []
    for word in text.split():
        first, _, last = word.partition("-")
        words += map(str, range(int(first), int(last) + 1)) if last.isdigit() else [word]
    return words


cdef void load_layout(size_t index, Version version, str type, str text, dict components):
    layout = &LAYOUTS[index][<int>version]
    layout.type = type_of(slice_of(type.encode()))
    extend(&layout.places, sizeof(Place))  # number 0 stands for none
    cdef uint16_t number = 0, tag
    while "{" in text:
        text = text.format_map(components)
    groups = []
    for word in spelled_out(text):
        if word == ")":
            group = groups.pop()
            place_at(layout, group).size = number + 1 - group
            continue
        number, tag = number + 1, int(word.strip("^!("))
        assert tag < LAYOUT_TAGS
        (<Place*>extend(&layout.places, sizeof(Place)))[0] = Place(tag, 1, "!" in word, "^" in word)
        LAYOUTS[index][<int>FIX50SP2].is_older[tag] = True
        if not groups:
            layout.outer[tag] = number
            if "!" in word:
                (<uint16_t*>extend(&layout.required, sizeof(uint16_t)))[0] = number
        if "(" in word:
            groups.append(number)


for report_index, report_type in enumerate(REPORTS_44):
    if report_type in REPORTS_42:
        load_layout(report_index, FIX42, report_type, REPORTS_42[report_type], COMPONENTS_42)
    load_layout(report_index, FIX44, report_type, REPORTS_44[report_type], COMPONENTS_44)
    load_layout(report_index, FIX50SP2, report_type, REPORTS_50[report_type], COMPONENTS_50)
