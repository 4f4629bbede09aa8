"""A day with config/meff.toml. `python -m tests.crash --meff` makes long runs."""

import asyncio

from tests.crash.meff import CLOSE, SYMBOL, rehearsal, run_meff_rounds


async def told(firm, literal):
    async def check():
        assert any(report.matches(literal) for report in firm.reports), firm.reports

    await firm.until(check)


def test_both_traders_trade_on_the_other_sessions_prices_until_a_kill(tmp_path):
    async def prices_have_come(firm):
        [row] = [row for row in await firm.admin("GET", "/v1/market") if row["symbol"] == SYMBOL]
        assert [row[key] for key in ("last", "bid", "ask")] == ["15010", "14900", "15100"]

    async def book_is_clear(firm):
        assert firm.venue.live_orders() == []
        assert await firm.admin("GET", "/v1/orders") == []

    async def scenario():
        async with rehearsal(tmp_path) as firm, firm.running():
            venue = firm.venue
            firm.order("OP1", 1, 2, CLOSE + 10)
            firm.order("OP2", 2, 2, CLOSE + 10)
            await firm.until(firm.audit)
            [trade] = venue.trades
            assert (trade.buyer.trader, trade.seller.trader) == (("A001", "001"), ("A001", "002"))

            firm.client.send("35=o|50=OP2|513=r|514=0|508=r")
            await told(firm, "35=p|513=r|506=A")
            firm.client.send(f"35=S|50=OP2|117=q|55={SYMBOL}|132=14800|134=1")
            await told(firm, "35=AI|117=q|297=0")

            venue.set_limits(SYMBOL, 14000, 15050)
            firm.order("OP1", 1, 1, 14900)
            firm.order("OP2", 2, 1, 15100)
            await firm.until(lambda: prices_have_come(firm))
            assert {login for login, m in venue.requests if m.type in "Ve"} == {"prices"}
            above_the_limit = firm.order("OP1", 1, 1, 15055)
            await told(firm, f"11={above_the_limit}|39=8")
            [refusal] = [report for report in firm.reports if report.get(11) == above_the_limit]
            assert "15050" in refusal[58]

            assert len(venue.live_orders()) == 3
            await firm.admin("POST", "/v1/kills", {"member": "A001", "reason": "drill"})
            await firm.until(lambda: book_is_clear(firm))
            await firm.until(firm.audit)

    asyncio.run(scenario())


def test_kill_9_loses_and_doubles_nothing(tmp_path):
    seen = asyncio.run(run_meff_rounds(tmp_path, rounds=3, seed=0))
    assert seen["trades"] and seen["cancelled on disconnection"]
