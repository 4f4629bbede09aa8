"""Random prices and quantities, most of them on a limit or next to one."""

from decimal import Decimal

from tests.model.exchange import DAY, FOK, IOC, Terms, around
from tests.model.greeks import limited_greeks, per_lot, worst_greek
from tests.model.parties import Claim
from tests.model.positions import in_product

STEP = Decimal("1e-8")
COLLARS = 0, Decimal("0.25"), 1  # percent
ACCOUNTS = None, "011", "012", "021", "099", "UNDECLARED"
ALGORITHMS = None, None, None, "4711", "4711", "4712", "UNDECLARED"


def edges(contract, last):
    return [] if contract.gap() else [edge for b in contract.bands(last).values() for edge in b]


def on_tick(contract, price):
    """Few decimals, so that what is derived from it is exact in eight."""
    tick = contract.tick_at(price) or Decimal("0.001")
    price = round(price / tick) * Decimal(tick)
    return price if contract.legs else max(price, Decimal(tick))


def market_price(random, contract):
    last = Decimal(2) if contract.last is None else contract.last
    if random.random() < 0.15:
        return on_tick(contract, random.choice([last, *edges(contract, last)]))
    reach = min((abs(edge - last) for edge in edges(contract, last)), default=last / 100)
    return on_tick(contract, last + reach * random.randint(-4, 4) / 8)


def order_price(random, contract, trigger=None):
    if contract.last is None or random.random() < 0.55:
        return market_price(random, contract)
    landmarks = edges(contract, contract.last if trigger is None else trigger)
    landmarks += [price for price in contract.best.values() if price is not None]
    reference = random.choice([trigger, *contract.best.values()]) or contract.last
    landmarks += around(reference, Decimal(random.choice(COLLARS)))
    price = random.choice([contract.last, *landmarks])
    step = contract.tick_at(price) or STEP
    if contract.tick and random.random() < 0.9:
        price = on_tick(contract, price)
    return price + random.choice([-1, 0, 0, 1]) * step


def choose_claim(random, order):
    """Mostly one that is allowed, or little would reach the limits."""
    if not order.operator:
        return Claim()
    claims = [Claim(account, random.choice(ALGORITHMS)) for account in ACCOUNTS]
    allowed = [each for each in claims if order.operator.member.owners(order.client, each)[1]]
    return random.choice(allowed if allowed and random.random() < 0.95 else claims)


def order_lots(random, order, price, claim, model):
    contract, operator = order.contract, order.operator
    if not operator or contract.gap() or random.random() < 0.5:
        return random.randint(1, 5)
    most = [contract.volume[operator.member.volume] if contract.volume else 1000]
    if contract.hft_lots:
        most.append(contract.hft_lots - model.attacking(operator, contract, order.side, model.now))
    nominal = contract.nominal(abs(price or contract.last))
    euros = [contract.max_nominal or 10**6]
    model.assign(order, draft := Terms(1, claim=claim))
    for party in draft.parties:
        positions = model.positions(party)
        position = positions.worst(order)
        if position < 0 and party in model.closing(order, [draft]):
            most.append(-position)
        most.append(party.limits.get("max_order_lots", 10**6))
        if "max_margin" in party.limits and contract.margin:
            most.append(int((party.limits["max_margin"] - positions.margin()) // contract.margin))
        for product in party.limits.get("products", ()):
            if adds := in_product(product, order):
                worst = positions.worst_in(product, 1 if adds > 0 else -1)
                most.append((product.get("max_position", 10**6) - worst) // abs(adds))
                most.append(product.get("max_order_lots", 10**6))
        for product, name in limited_greeks(party):
            if adds := max(map(abs, per_lot(product, name, order))):
                room = product[f"max_{name}"] - worst_greek(positions, product, name)
                most.append(int(room // adds))
        most.append(party.limits.get("max_position", 10**6) - position)
        euros.append(party.limits.get("max_order_value", 10**12))
        euros.append(party.limits.get("max_exposure", 10**12) - sum(model.usage(party)[1:]))
    most += [int(amount // nominal) for amount in euros]
    lots = min(most) if random.random() < 0.8 else most[0]
    return max(1, lots + random.choice([0, 0, 1]))


def walked_price(random, order, claim, model):
    """Next to the furthest that max_price_walk_percent allows, if it bounds this order."""
    contract = order.contract
    if order.operator and not contract.legs:
        model.assign(order, draft := Terms(1, claim=claim))
        ends = [e for p in draft.parties for e in model.guards.walk_edges(p, order) if e]
        if ends and random.random() < 0.4:
            end = random.choice(ends).quantize(STEP)
            end = on_tick(contract, end) if contract.tick else end
            return end + random.choice([-1, 0, 1]) * (contract.tick_at(end) or STEP)
    return None


def order_terms(random, order, claim, model):
    contract = order.contract
    trigger = market_price(random, contract) if random.random() < 0.2 else None
    price = order_price(random, contract, trigger) if random.random() < 0.85 else None
    price = walked_price(random, order, claim, model) or price
    lots = order_lots(random, order, price, claim, model)
    if random.random() < 0.02:
        lots, price = random.choice(
            [(0, price), (Decimal("1.5"), price), (lots, Decimal(0)), (lots, 1 + STEP / 10)]
        )
    return Terms(lots, price, trigger, random.choice([DAY] * 6 + [IOC, FOK]), claim)


def block_terms(random, contract):
    last = contract.last or Decimal(2)
    price = random.choice([last, *around(last, 1), *around(last, 5)])
    price = abs(price) + random.choice([0, 0, STEP, -STEP])
    lots = int(contract.block_nominal // contract.nominal(price)) if contract.block_nominal else 9
    return Terms(max(1, lots + random.choice([0, 1, 1])), price)
