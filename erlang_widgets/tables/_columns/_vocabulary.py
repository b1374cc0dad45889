"""The words that head columns, as patterns over lower-case words without accents."""

import re

from ._fields import FIELD_OF
from ._units import DAY, HOUR, MINUTE

EVENTS = (
    r"(?:calls?|arrivals?|admissions?|requests?|attempts?|sessions?|patients?|customers?|jobs?"
    r"|anrufe)"
)
_MORE_EVENTS = (
    rf"(?:{EVENTS}|cases|contacts|chats|visits|spells|referrals|incidents|seizures|falle"
    r"|aufnahmen|gesprache|appels|llamadas|chamadas|chiamate|oproepen|ingresos)"
)
_SERVERS = (
    r"(?:servers?|lines|trunks|circuits|channels|beds|agents|seats|ports|bays|tchs?|ambulances"
    r"|chargers|connections|kanale|leitungen|betten|canaux|canales|canais)"
)
_MORE_SERVERS = (
    rf"(?:{_SERVERS}|spaces|places|stalls|docks|sockets|connectors|rooms|cots|licen[cs]es|platze"
    r"|stellplatze|ladepunkte|voies|lignes|lits|camas|lineas|plazas|leitos|canali|letti|bedden)"
)
_GROUPS = (
    r"(?:group|trunk group|cell|site|sector|ward|route|link|station|pool|queue|team|department"
    r"|region|location|gruppe|zelle)"
)
MORE_GROUPS = (
    rf"(?:{_GROUPS}|hospital|unit|specialty|area|zone|district|depot|desk|skill|split|service"
    r"|car park|charger|charge ?point|office|branch|clinic|trust|standort|abteilung|bundel"
    r"|warteschlange|cellule|secteur|faisceau|file|celda|cola|sala|estacion|fila|reparto|afdeling)"
)
_NOW = r"(?:current|currently|existing|installed|today|today s|now)"
_OPEN = r"(?:total|all|available|staffed|open|defined|working|equipped|disponibles?|verfugbare)"
LOAD = r"(?:traffic(?: load| intensity)?|load|verkehr|angebot|trafic|trafico|trafego|traffico)"
_TIME = r"(?:hold|holding|service|handle|handling|call|session|stay)"
USED = (
    r"(?:carried|measured|observed|occupied|usage|used|use|busy|census|belegt\w*|belegung\w*"
    r"|gemessen\w*|ecoule|mesure|occupes|cursado|medido|ocupad[ao]s)"
)
SERVED = r"(?:served|handled|answered|completed|successful|angenommen\w*|traites|atendidas)"
SHARE_USED = r"(?:occupancy|occupation|utili[sz]ation|auslastung|ocupacion|ocupacao|bezetting)"
ASKED = (
    r"(?:offered|demand|received|incoming|inbound|presented|arrivals?|attempts?|requests?|bhca"
    r"|referrals|forecast|angebot\w*|eingehende?|offerts?|recus|ofrecid[ao]s?|recibidas)"
)
IN_PERCENT = r"(?:percent|percentage|perc|pct|prozent)"
BED_DAYS = r"(?:(?:bed|patient|inpatient) ?(?:days|nights)|(?:belegungs|pflege)tage|journees)"
_BLOCKING = r"(?:blocking|congestion|go ?s|grade service|blockierung|blocage|bloqueo)"

# Role, rank and pattern. Of two columns with one role, that of the higher rank is read. A rank
# below 0 is a weaker reading, which yields to any plain statement of the traffic.
PATTERNS = [
    (role, rank, re.compile(pattern))
    for role, rank, pattern in [
        ("name", 3, rf"(?:{_GROUPS} )?names?|nom|nome|nombre"),
        ("name", 2, r".+ name"),
        ("name", 1, rf"{_GROUPS}s?|label|trunk"),
        ("name", 0, rf"(?:{_GROUPS} )?id"),
        ("traffic", 2, rf"offered(?: {LOAD})?|{LOAD} offered"),
        ("traffic", 1, rf"(?:total )?{LOAD}"),
        ("carried", 1, rf"carried(?: {LOAD})?|{LOAD} carried"),
        ("rate", 2, rf"offered {EVENTS}|{EVENTS} offered|call attempts"),
        ("rate", 1, rf"{EVENTS}(?: arrivals?)?(?: rate| volume)?|rate|lambda|λ"),
        ("holding", 1, rf"(?:{_TIME} )?duration|(?:call )?{_TIME} (?:time|length)|holding"),
        ("holding", 1, r"aht|mht|acd|a?los|(?:length )?stay|dauer|haltezeit"),
        ("servers", 2, rf"{_NOW} {_SERVERS}|{_SERVERS} {_NOW}"),
        ("servers", 1, rf"(?:total |n |num |staffed |available )?{_SERVERS}"),
        ("servers", 0, r"current|current allocation|today"),
        ("minimum", 1, rf"(?:min|minimum)(?: {_SERVERS})?|{_SERVERS} (?:min|minimum)"),
        ("weight", 1, r"weights?|weighting|(?:loss|cost) weight|cost per lost erlang|gewicht"),
        ("maximum", 1, rf"(?:max|maximum) {_SERVERS}|{_SERVERS} (?:max|maximum)"),
        (
            "target",
            1,
            rf"(?:target|max|maximum) {_BLOCKING}|{_BLOCKING} (?:target|limit|objective)",
        ),
        *((role, 1, field.replace("_", " ")) for role, field in FIELD_OF.items() if role == field),
        ("kappa", 1, r"kappa|κ"),
        ("name", -1, rf"{MORE_GROUPS}(?: id| code)?"),
        ("rate", -1, rf"{ASKED} {_MORE_EVENTS}|{_MORE_EVENTS} {ASKED}|received|presented"),
        ("rate", -2, rf"(?:total |anzahl |nb )?{_MORE_EVENTS}"),
        ("rate", -3, rf"(?:{SERVED}|carried) {_MORE_EVENTS}|(?:{_MORE_EVENTS} )?{SERVED}"),
        (
            "holding",
            -1,
            r"(?:total |connection |parking |plugged )(?:duration|time)|duree|duracion",
        ),
        ("holding", -1, r"(?:mittlere )?(?:verweil|gesprachs|belegungs)?dauer|durata|duracao|duur"),
        (
            "holding",
            -1,
            r"(?:duree|duracion|duracao) (?:moyenne|media)|dmt|tmo|estancia(?: media)?",
        ),
        ("holding", -2, r"(?:talk|charging|charge) (?:time|duration)|billsec"),
        ("servers", -1, rf"(?:(?:{_OPEN}|anzahl|nb) )*{_MORE_SERVERS}(?: {_OPEN})?"),
        (
            "servers",
            -2,
            r"(?:total |bed )?capacity|kapazitat|capacite|capacidad|available|open|staffed",
        ),
        ("servers", -3, rf"(?:{_OPEN} )*(?:available|staffed) {BED_DAYS}|{BED_DAYS} available"),
        ("congestion", 1, rf"(?:{USED} |tch |call |time )?{_BLOCKING}(?: rate| probability)?"),
    ]
]
ONE_THING = [
    "call",
    "arrival",
    "admission",
    "request",
    "attempt",
    "session",
    "patient",
    "customer",
    "job",
    "rate",
    "server",
]
BUSY_UNITS = {
    DAY: BED_DAYS + r"|days",
    HOUR: r"hours|hrs|stunden|heures|horas|erl(?:ang)? (?:h|hour)",
    MINUTE: r"minutes|mins?|mou|minuten|minutos|erl(?:ang)? minute",
    1.0: r"seconds|secs?|s$",
}
BUSY = "|".join(BUSY_UNITS.values())
_NOT_A_UNIT = rf"(?:total |all |tch |bed |(?:{_MORE_SERVERS}) )"
# Loads that are not plain erlangs, once the period is taken off.
OTHER_LOADS = [
    ("carried", -1, rf"{_NOT_A_UNIT}*{USED}(?: {_NOT_A_UNIT}*(?:{LOAD}|{_MORE_SERVERS}))?"),
    ("carried", -1, rf"(?:{LOAD}|{_MORE_SERVERS}) {USED}|{LOAD} volume"),
    ("carried", -1, rf"(?:total )?(?:{USED} )?{BED_DAYS}(?: {USED})?"),
    ("carried", -2, rf"{_NOT_A_UNIT}*{SHARE_USED}(?: rate)?|taux d {SHARE_USED}"),
    ("traffic", -1, rf"(?:total |offered )?(?:{LOAD}|demand)(?: offered)?"),
]


# Words in the header of a time.
END = (
    r"end(?:ed|time|date|e|zeit|datum)?|stop\w*|finish\w*|discharged?|out|released?|until|to"
    r"|disconnect\w*|depart\w*|exit|checkout|return(?:ed)?|clear(?:ed)?|closed|hangup|unplug\w*"
    r"|left|bis|entlass\w*|ausfahrt|fin|sortie|salida|alta|hasta|fim|saida|fine|uscita|eind\w*"
)
START = (
    r"start\w*|begin\w*|admit\w*|admission|arriv\w*|connect\w*|from|setup|entry|checkin|in"
    r"|plug\w*|dispatch\w*|opened|von|aufnahme\w*|einfahrt|debut|entree|inicio|entrada|ingreso"
    r"|desde|inizio"
)
TIME = (
    r"(?:call|result|collection|report|local|utc|gmt|last|updated?|of|the|no|number|index|id"
    r"|ending|beginning|commencing|half|unix|epoch|[dmy]{2,4}|hh|ss|s|ms|min|time|date|datetime"
    r"|timestamp|stamp|calldate|day|weekday|hour|hr|interval|slot|period|week|month|quarter|year"
    r"|datum|zeit|uhrzeit|zeitraum|zeitstempel|intervall|tag|stunde|woche|monat|jahr|heure|jour"
    r"|mois|horodatage|tranche|horaire|periode|fecha|hora|dia|mes|intervalo|periodo|data|ora|tijd)"
)
NOT_A_TIME_ALONE = (
    r"call|result|collection|report|local|last|of|the|no|number|index|id|s|ms|min|data"
)
