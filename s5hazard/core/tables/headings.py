"""The headings of columns, however they are typed, and in Italian."""

import re

_ITALIAN = {
    "action": "azione",
    "annual_rate": "tasso_annuo tasso_annuale frequenza_annua",
    "bottom_km": "letto_km base_km",
    "component": "componente",
    "damping_pct": "smorzamento smorzamento_pct",
    "day": "giorno",
    "depth_km": "profondita profondita_km",
    "depth_weights": "pesi_profondita",
    "dip_deg": "inclinazione inclinazione_gradi",
    "dt_s": "passo_s",
    "event_id": "evento id_evento codice_evento terremoto",
    "event_lat": "lat_evento latitudine_evento lat_epicentro latitudine_epicentro",
    "event_lon": "lon_evento longitudine_evento lon_epicentro longitudine_epicentro",
    "event_time": "tempo_origine ora_origine data_ora_evento",
    "fault": "faglia",
    "file": "nome_file",
    "ground": "suolo sottosuolo categoria_suolo categoria_sottosuolo",
    "highpass_s": "passa_alto_s",
    "islands": "isole",
    "kx_kn_m": "rigidezza_x_kn_m",
    "ky_kn_m": "rigidezza_y_kn_m",
    "last_event_year": "anno_ultimo_evento",
    "lat": "latitudine",
    "lon": "longitudine",
    "magnitude": "magnitudo",
    "magnitude_type": "tipo_magnitudo",
    "mechanism": "meccanismo",
    "median": "mediana",
    "month": "mese",
    "mw": "magnitudo_momento",
    "mw_max": "mw_massima",
    "mw_min": "mw_minima",
    "name": "nome",
    "network": "rete",
    "note": "nota",
    "period_s": "periodo periodo_s",
    "pre_event_s": "pre_evento_s",
    "record_id": "registrazione id_registrazione",
    "recurrence_y": "ricorrenza_anni",
    "repi_km": "distanza_epicentrale_km",
    "rhypo_km": "distanza_ipocentrale_km",
    "rupture": "rottura",
    "scale_factor": "fattore_scala",
    "sensor": "sensore",
    "slip_mm_y": "scorrimento_mm_anno",
    "station_id": "stazione id_stazione codice_stazione",
    "station_lat": "lat_stazione latitudine_stazione",
    "station_lon": "lon_stazione longitudine_stazione",
    "top_edge": "bordo_superiore",
    "top_km": "tetto_km",
    "units": "unita unita_misura",
    "year": "anno",
    "zone": "zona",
}
NAMES = frozenset(_ITALIAN)
_ENGLISH = {word: name for name, words in _ITALIAN.items() for word in words.split()}
_POWERS = str.maketrans("²³", "23")
_LINKING_WORD = re.compile(r"_(di|del|dell|della)(?=_)")
_NOT_OF_A_WORD = re.compile(r"[^\w.]+")


def column_key(name: str) -> str:
    """A column's name without its case, spacing and punctuation."""
    return _NOT_OF_A_WORD.sub("_", name.casefold().translate(_POWERS)).strip("_.")


def in_english(key: str) -> str:
    """Our name for an Italian heading. Any other stays as it is."""
    return _ENGLISH.get(_LINKING_WORD.sub("", key.replace("à", "a")), key)
