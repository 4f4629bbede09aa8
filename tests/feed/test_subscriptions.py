"""The ways to ask a venue for its feed."""

from gateway.net.subscriptions import Subscriptions


def subscribe(make_rig, keys):
    """Gives a function that takes one step, and returns what the venue got."""
    rig = make_rig(venue=f"market_data = true\n{keys}\n")
    subscriptions = Subscriptions(rig.engine, rig.engine.setup.config.venue[0])

    def step(action):
        with rig:
            action(subscriptions)
            subscriptions.send_some()
        return rig.venue.take()

    return step


def test_one_request_for_everything_on_each_logon_and_each_day(make_rig):
    step = subscribe(make_rig, 'subscribe = "all"')
    for _ in range(2):
        (request,) = step(Subscriptions.renew)
        assert request.has("35=V|263=1|265=1|146=1|55=[N/A]")
    assert step(Subscriptions.extend) == []
    ending, again = step(Subscriptions.refresh)
    assert ending.has(f"35=V|262={request[262]}|263=2") and again.has("35=V|263=1|55=[N/A]")


def test_a_feed_that_comes_unasked(make_rig):
    step = subscribe(make_rig, 'subscribe = "none"')
    for action in (Subscriptions.renew, Subscriptions.extend, Subscriptions.refresh):
        assert step(action) == []


def test_snapshots_in_place_of_increments(make_rig):
    request, status, *_ = subscribe(make_rig, 'updates = "snapshot"')(Subscriptions.renew)
    assert request.has("35=V|265=0|146=9") and status.has("35=e|55=FIBX")
