"""What desks call the columns and the keywords, in English and Spanish."""

import re
import unicodedata

_FILLERS = frozenset({"de", "del", "la", "el", "en", "por", "sobre", "of", "eur", "euros", "n"})


def keyword(cell: object) -> str:
    """`Put/Call`, `PUT CALL` and `put_call` are one word."""
    return re.sub(r"[\s/_-]+", "_", str(cell).strip().lower())


def folded(cell: object) -> str:
    """Also without accents, marks and little words: `Nº de Títulos` is `titulos`."""
    letters = unicodedata.normalize("NFD", str(cell).lower().replace("º", ""))
    words = re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))
    return "_".join(word for word in words if word not in _FILLERS)


def _with_amounts(sides: str) -> str:
    amounts = "position qty quantity lots posicion posiciones contratos titulos cantidad saldo"
    pairs = (f"{s}_{a} {a}_{s}" for s in sides.split() for a in amounts.split())
    return " ".join((sides, *pairs))


def _spellings(**others: str) -> dict[str, tuple[str, ...]]:
    return {name: (folded(name), *words.split()) for name, words in others.items()}


LONG = "long buy bought largo larga largos largas compra compras comprado comprada comprados"
SHORT = "short sell sold corto corta cortos cortas venta ventas vendido vendida vendidos"

# Of two columns with one meaning, that which comes first here is read.
COLUMNS = _spellings(
    symbol="simbolo codigo_contrato contrato ticker instrumento codigo_valor codigo valor",
    kind="tipo_contrato tipo_instrumento tipo_producto tipo clase",
    underlying="subyacente activo_subyacente codigo_subyacente",
    close="cierre precio_cierre cierre_anterior precio_liquidacion",
    expiry="vencimiento fecha_vencimiento vto fecha_vto",
    strike="precio_ejercicio",
    style="estilo tipo_ejercicio estilo_ejercicio",
    put_call="call_put tipo_opcion",
    legs="patas",
    eur_rate="tipo_cambio",
    multiplier="multiplicador contract_size contractsize contract_multiplier tamano_contrato "
    "tamano multiplicador_contrato acciones_contrato",
    tick="fluctuacion_minima variacion_minima",
    security_id="",
    margin="garantia garantias margen",
    delta="",
    vega="",
    static_range_percent="rango_estatico",
    dynamic_range_percent="rango_dinamico",
    member="miembro codigo_miembro",
    operator="operador codigo_operador",
    customer="cliente codigo_cliente client",
    account="cuenta codigo_cuenta numero_cuenta",
    algorithm="algoritmo codigo_algoritmo algo",
    firm="firma",
    max_order_lots="maximo_contratos_orden contratos_maximos_orden volumen_maximo_orden",
    max_order_value="valor_maximo_orden importe_maximo_orden nominal_maximo_orden",
    max_exposure="exposicion_maxima",
    max_open_orders="maximo_ordenes_abiertas maximo_ordenes_vivas",
    max_position="posicion_maxima",
    max_margin="garantia_maxima garantias_maximas margen_maximo",
    max_delta="delta_maxima delta_maximo maxima_delta maximo_delta limite_delta",
    max_vega="vega_maxima vega_maximo maxima_vega maximo_vega limite_vega",
    max_loss="perdida_maxima",
    max_executions="maximo_ejecuciones ejecuciones_maximas",
    max_turnover="efectivo_maximo efectivo_maximo_negociado",
    position="posicion posicion_neta net_position posicion_abierta neto net saldo cantidad "
    "quantity qty contratos numero_contratos lotes lots titulos numero_titulos",
    side="lado sentido signo sign direction direccion long_short buy_sell compra_venta largo_corto "
    "larga_corta position_side b_s l_s c_v l_c",
    long=_with_amounts(f"{LONG} longs"),
    short=_with_amounts(f"{SHORT} shorts"),
    as_of="asof as_date a_fecha",
)

_KEYWORDS = _spellings(
    future="futuro futuros futures",
    dividend_future="futuro_dividendo futuro_dividendos",
    dividend_future_plus="futuro_dividendo_plus futuro_dividendos_plus",
    xrolling_fx="xrolling_divisa xrolling_divisas",
    option="opcion opciones options",
    time_spread="spread_temporal diferencial_temporal",
    future_strategy="estrategia_futuro estrategia_futuros",
    option_strategy="estrategia_opcion estrategia_opciones",
    share="accion acciones shares",
    etf="fondo_cotizado",
    right="derecho derechos derecho_suscripcion",
    american="americana americano",
    european="europea europeo",
    put="venta opcion_venta",
    call="compra opcion_compra",
)
KEYWORDS = {word: name for name, words in _KEYWORDS.items() for word in words}
SIDES = {
    **dict.fromkeys(f"{LONG} comprador compradora".split(), 1),
    **dict.fromkeys(f"{SHORT} vendedor vendedora".split(), -1),
}
