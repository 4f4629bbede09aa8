"""The venue's side of each dialect key, over real sockets."""

import asyncio
from contextlib import asynccontextmanager

import pytest

from gateway.config.schema import Venue
from gateway.peer import Instant, Message, Session, SessionId
from gateway.peer.clock import SECOND_NS
from gateway.peer.protocol import Protocol
from gateway.venue import SimulatedVenue
from gateway.venue.stream import Stream
from tests.support.patience import NEVER_SECONDS, PATIENCE_SECONDS
from tests.support.trading import INSTRUMENTS, NOON, assert_messages

FIX = "FIX.5.0SP2"
LISTED = {"FIBXZ6": INSTRUMENTS["FIBXZ6"]}
BID = "35=D|11=a|55=FIBXZ6|54=1|38=2|40=2|44=15000|"
QUOTE = "35=S|117=q|55=FIBXZ6|132=14990|134=1|"
EVERYTHING = "35=V|262=m|263=1|269=0|269=2|146=1|55=[N/A]|"


class Trader:
    """One connection, which starts at 1."""

    async def connect(self, port, header="", logon=""):
        fields = tuple(Message(header).fields)
        self.session = Session(SessionId(FIX, "A001", "MEFF"), Protocol(header=fields))
        self._reader, self._writer = await asyncio.open_connection("127.0.0.1", port)
        self.session.log_on(Instant.now(), NEVER_SECONDS, fields=Message(logon).fields)
        self.greeting = await self._until(lambda message: message.type == "A") + await self.ask()
        return self

    async def ask(self, *literals):
        """The application messages that come before the answer to a TestRequest."""
        for literal in (*literals, "35=1|112=end|"):
            self.session.send(Message(literal), Instant.now())
        return await self._until(lambda message: 112 in message)

    async def log_out(self):
        self.session.log_out(Instant.now())
        await self._until(lambda message: False)
        await self._reader.read()
        self._writer.close()

    async def _until(self, is_last):
        messages = []
        while not self.session.ended and not any(map(is_last, messages)):
            self._writer.write(self.session.take_output())
            data = await asyncio.wait_for(self._reader.read(2**16), PATIENCE_SECONDS)
            assert data
            messages += self.session.receive(data, Instant.now())
        return [message for message in messages if message.type not in "0A"]


def session(name="one", **keys):
    return Venue(name=name, connect=(), sender="A001", target="MEFF", fix=FIX, **keys)


def run(scenario, *sessions, **options):
    @asynccontextmanager
    async def playing():
        venue, traders = SimulatedVenue(LISTED, **options), []
        port = await venue.play(sessions)

        async def connect(*arguments):
            traders.append(await Trader().connect(port, *arguments))
            return traders[-1]

        try:
            yield venue, connect
        finally:
            for trader in traders:
                trader._writer.close()
            await venue.close()

    async def main():
        async with playing() as parts:
            await scenario(*parts)

    asyncio.run(main())


def test_traders_share_comp_ids_an_address_and_a_book():
    async def scenario(venue, connect):
        one, two = await connect("50=001"), await connect("50=002")
        assert_messages(await one.ask(BID), "57=001|150=0")
        assert_messages(await two.ask(BID.replace("54=1", "54=2")), "57=002|150=0", "150=F")
        assert_messages(await one.ask(), "57=001|150=F")
        [trade] = venue.trades
        assert (trade.buyer.trader, trade.seller.trader) == (("A001", "001"), ("A001", "002"))
        assert (await connect("50=002")).session.ended == "already logged on"
        assert "tag 50 must be" in (await connect("50=003")).session.ended

    run(scenario, *(session(n, identity="session", sender_sub_id=n) for n in ("001", "002")))


def test_member_and_operator_come_from_parties():
    async def scenario(venue, connect):
        trader = await connect("50=001")
        await trader.ask(f"{BID}453=2|448=B002|447=D|452=13|448=OP7|447=D|452=11|")
        assert venue.live_orders()[0].party.trader == ("B002", "OP7")

    run(scenario, session(identity="parties", sender_sub_id="001"))


@pytest.mark.parametrize(
    ("keys", "logon", "request_", "text"),
    [
        ({"header_fields": {142: "MAD"}}, "", "35=0|142=LON", "tag 142 must be MAD"),
        ({"recovery": "application"}, "141=Y", "35=0", "without ResetSeqNumFlag"),
        ({"recovery": "application"}, "1180=x|1181=y", "35=0", "1181 must be a whole number"),
        ({"recovery": "application"}, "", "35=2|7=1|16=0", "ResendRequest is not supported"),
        ({"resend_chunk": 2}, "", "35=2|7=1|16=0", "2 messages at most"),
        ({"resend_chunk": 2}, "", "35=2|7=1|16=3", "2 messages at most"),
    ],
)
def test_a_breach_of_the_dialect_ends_the_connection(keys, logon, request_, text):
    async def scenario(venue, connect):
        trader = await connect("142=MAD", logon)
        await trader.ask(request_)
        assert text in trader.session.ended

    run(scenario, session(**keys))


def test_recovery_resumes_after_the_mark():
    async def scenario(venue, connect):
        first = await connect()
        [accepted] = await first.ask(BID)
        venue.add_house_order("FIBXZ6", "sell", 1, 15000)
        await first.log_out()
        second = await connect("", f"1180={accepted[1180]}|1181=1")
        assert_messages(second.greeting, "34=2|1181=2|150=F", "34=3|1181=3|150=4")
        await second.log_out()
        third = await connect("", "1180=another|1181=2")
        assert_messages(third.greeting, "1181=1", "1181=2", "1181=3")

    run(scenario, session(recovery="application"), cancel_on_disconnect=True)


def test_a_new_day_has_a_new_stream():
    stream, noon_ns = Stream(), int(NOON.timestamp()) * SECOND_NS
    today, tomorrow = Instant(0, noon_ns), Instant(0, noon_ns + 86_400 * SECOND_NS)
    old, new = (stream.add(Message("35=8"), now) for now in (today, tomorrow))
    assert old[1180] != new[1180] and new[1181] == "1"
    assert stream.after(Message("35=A"), tomorrow) == [new]


def test_long_ids_and_timestamps():
    async def scenario(venue, connect):
        _, cancelled = await (await connect()).ask(BID, "35=F|11=b|41=a")
        assert (cancelled[11], cancelled[41]) == tuple("A001".ljust(29, "0") + c for c in "ba")
        assert len(cancelled[52].partition(".")[2]) == 6

    run(scenario, session(timestamp_decimals=6), long_ids=True)


def test_quotes_wait_for_a_registration():
    async def scenario(venue, connect):
        answers = await (await connect()).ask(QUOTE, "35=o", "35=o|513=r|514=0|508=r", QUOTE)
        assert_messages(answers, "35=j|372=S", "35=j|372=o", "35=p|513=r|506=A", "35=AI|297=0")

    run(scenario, session(pass_message_types=("o",)))


def test_a_price_session_serves_everything_with_limits_and_takes_no_order():
    async def scenario(venue, connect):
        prices = await connect()
        answers = await prices.ask(BID, f"{EVERYTHING}265=0")
        assert_messages(answers, "35=j|372=D", "35=W|268=0", "35=f|326=17|1148=13500|1149=16500")
        venue.add_house_order("FIBXZ6", "buy", 3, 14990)
        venue.set_limits("FIBXZ6", 14000, 16000)
        assert_messages(await prices.ask(), "35=W|269=0|270=14990", "35=f|1148=14000|1149=16000")
        await prices.ask("35=V|262=m|263=2")
        venue.set_phase("FIBXZ6", "halted")
        assert await prices.ask() == []

    run(scenario, session(orders=False, market_data=True, published_limits=True))


def test_a_feed_that_is_sent_unasked():
    async def scenario(venue, connect):
        prices = await connect()
        venue.add_house_order("FIBXZ6", "buy", 3, 14990)
        messages = prices.greeting + await prices.ask()
        assert_messages(messages, "35=W", "35=f", "35=X|270=14990")
        assert not any(262 in message or 1148 in message for message in messages)

    run(scenario, session(market_data=True, subscribe="none"))
