"""The usual headers, in English, German, French, Spanish and Dutch. Case, accents and punctuation do not count."""

from typing import Literal

from antroute.formats.names import word_set

Holds = Literal["orders", "depots", "vehicles"]
Kind = Literal[
    "text", "label", "list", "coordinate", "point", "number", "priority", "count", "quantity",
    "distance", "duration", "time", "windows", "flag", "type", "ignored",
]  # fmt: skip

# Each field's kind; the names that mean it; and the names that hint at it, which count only if the cells agree.
Vocabulary = dict[str, tuple[Kind, str, str]]
_PLACE: Vocabulary = {
    "lat": ("coordinate", "latitude latitud breitengrad geo_lat gps_lat", "breedtegraad breite breedte"),
    "lon": (
        "coordinate",
        "longitude lng long longitud langengrad geo_lon geo_lng gps_lon gps_lng",
        "laengengrad lengtegraad lange laenge lengte",
    ),
    "x": ("coordinate", "x_coord x_coordinate coord_x easting", ""),
    "y": ("coordinate", "y_coord y_coordinate coord_y northing", ""),
    "lat_lon": ("point", "", "lat_lng lat_long latitude_longitude wkt geometry geom the_geom"),
    "lon_lat": ("point", "", "lng_lat long_lat longitude_latitude"),
}
_EARLIEST = "from start start_time earliest_time open opens opening_time ready ready_time time_from window_from "
_EARLIEST += "window_start time_window_start time_window_from tw_start tw_from tw_open tw_early not_before"
_LATEST = "to until end_time latest_time close closes closing_time due due_time due_date deadline time_to window_to "
_LATEST += "window_end time_window_end time_window_to tw_end tw_to tw_close tw_late not_after"
_NUMBERED = " nr no nummer numero n"
VOCABULARY: dict[Holds, Vocabulary] = {
    "orders": _PLACE
    | {
        "id": (
            "text",
            "order_id order_no order_number order stop_id job_id reference ref customer_id cust_no",
            "order_nr order_ref auftrag auftragsnummer auftragsnr auftrags_id bestellnummer bestellnr referenz "
            "commande n_commande no_commande numero_de_commande n_de_commande pedido n_pedido numero_de_pedido "
            "n_de_pedido referencia ordernummer bestelnummer referentie kundennummer kundennr klantnummer" + _NUMBERED,
        ),
        "quantity": (
            "quantity",
            "qty load units menge",
            "amount pieces pcs items anzahl stuck stueck stuckzahl ladung quantite qte cantidad carga "
            "unidades aantal hoeveelheid lading stuks",
        ),
        "demand": ("quantity", "", ""),
        "delivery": ("quantity", "deliver dropoff", "lieferung liefermenge livraison entrega levering"),
        "pickup": ("quantity", "collection collect", "abholung abholmenge enlevement collecte recogida ophalen"),
        "is_pickup": ("flag", "", "pickup collection collect abholung enlevement collecte recogida ophalen"),
        "is_depot": ("flag", "", "depot is_warehouse ist_depot"),
        "type": (
            "type",
            "",
            "kind order_type stop_type job_type task_type task action activity operation pickup_delivery p_d "
            "pickup_or_delivery typ art auftragsart auftragstyp tipo tipo_de_pedido type_de_commande soort",
        ),
        "shipment": ("text", "", "shipment_id shipment_no pair pair_id sendung sendungsnummer envoi envio zending"),
        "service_duration": (
            "duration",
            "service service_time duration stop_time stop_duration dwell_time",
            "time_on_site time_at_stop unloading_time servicezeit standzeit stoppzeit entladezeit aufenthalt "
            "aufenthaltsdauer servicedauer stoppdauer temps_de_service temps_d_arret temps_sur_place "
            "tiempo_de_servicio tiempo_de_parada tiempo_de_descarga servicetijd stoptijd lostijd bezoekduur",
        ),
        "setup_duration": (
            "duration",
            "",
            "setup_time parking_duration parking_time rustzeit ruestzeit parkzeit temps_de_stationnement "
            "tiempo_de_aparcamiento parkeertijd setup parking",
        ),
        "max_ride_time": ("duration", "max_ride max_ride_duration", "max_time_on_board ride_time_limit"),
        "rank": ("number", "", "stop_rank visit_rank"),
        "earliest": ("time", _EARLIEST, "de"),
        "latest": ("time", _LATEST + " end", "a"),
        "time_windows": (
            "windows",
            "time_window window windows delivery_window time_slot slot opening_hours",
            "delivery lieferung livraison entrega levering",
        ),
        "release_time": ("time", "release", ""),
        "skills": ("list", "skill required_skills", ""),
        "allowed_vehicles": ("list", "allowed_vehicle", ""),
        "priority": ("priority", "prio", "prioritat prioritaet priorite prioridad prioriteit"),
        "skip_cost": ("number", "", ""),
        "lateness_cost": ("number", "", ""),
    },
    "depots": _PLACE
    | {
        "id": ("text", "depot_id depot warehouse_id warehouse", "lager entrepot almacen deposito magazijn" + _NUMBERED),
        "earliest": ("time", _EARLIEST, "de"),
        "latest": ("time", _LATEST + " end", "a"),
        "time_window": ("windows", "window opening_hours hours", ""),
        "opening_cost": ("number", "", ""),
        "capacity": ("quantity", "", "kapazitat kapazitaet capacite capacidad capaciteit"),
        "reload_duration": ("duration", "reload reload_time", ""),
    },
    "vehicles": _PLACE
    | {
        "id": (
            "text",
            "vehicle_id vehicle van truck plate",
            "vehicle_name registration fahrzeug kennzeichen vehicule immatriculation vehiculo matricula voertuig "
            "kenteken" + _NUMBERED,
        ),
        "depot": ("text", "depot_id start_depot warehouse", "lager entrepot almacen deposito magazijn"),
        "count": ("count", "number_of_vehicles vehicles available qty quantity", "anzahl nombre cantidad aantal"),
        "capacity": (
            "quantity",
            "cap max_load payload max",
            "load load_capacity max_capacity vehicle_capacity max_payload kapazitat kapazitaet ladekapazitat nutzlast "
            "zuladung max_zuladung capacite charge_utile capacidad carga_util carga_maxima capaciteit laadvermogen",
        ),
        "earliest": ("time", _EARLIEST + " shift_start shift_from", "de"),
        "latest": ("time", _LATEST + " shift_end shift_to", "a"),
        "shift": ("windows", "hours working_hours time_window", ""),
        "end": ("text", "", ""),
        "end_depot": ("text", "", ""),
        "fixed_cost": ("number", "", "fixkosten cout_fixe coste_fijo costo_fijo vaste_kosten"),
        "cost_per_distance": ("number", "", ""),
        "cost_per_duration": ("number", "", ""),
        "max_duration": ("duration", "max_time", ""),
        "max_distance": ("distance", "range", "reichweite autonomie autonomia actieradius"),
        "max_stops": ("count", "max_orders", "max_stopps"),
        "max_trips": ("count", "", ""),
        "reload_depots": ("list", "reload_depot", ""),
        "max_overtime": ("duration", "", "overtime_allowed overtime_limit max_uberstunden"),
        "overtime_cost": ("number", "", ""),
        "profile": ("text", "", "routing_profile travel_profile profil perfil profiel"),
        "speed": ("number", "", "speed_kmh speed_kph average_speed avg_speed average_speed_kmh"),
        "speed_factor": ("number", "", ""),
        "skills": ("list", "skill", ""),
        "break_window": ("windows", "break_windows", "break pause pausa pauze"),
        "break_duration": ("duration", "break", "pause pausendauer pausa pauze"),
    },
}
# These names have other everyday meanings: "Service" may hold "Express". They count unless no cell agrees.
VAGUE = word_set(
    "service units collection collect deliver from to start end open close ready due duedate deadline release "
    "available range max type shipment"
)
GUARDED = word_set("rank profile speed")  # fields whose own name only hints at them
NEED_A_UNIT = word_set("setup parking")  # "Parking (min)" is a time, but "Parking" may be the number of a bay
WINDOW_FIELD: dict[Holds, str] = {"orders": "time_windows", "vehicles": "shift", "depots": "time_window"}
TITLES: dict[Holds, frozenset[str]] = {
    "orders": word_set(
        "orders customers stops jobs deliveries auftrage auftraege kunden lieferungen commandes clients livraisons "
        "pedidos clientes entregas bestellingen klanten leveringen"
    ),
    "depots": word_set("depot depots warehouse warehouses hubs lager entrepots almacenes depositos magazijnen"),
    "vehicles": word_set(
        "vehicle vehicles fleet vans trucks drivers fahrzeuge fuhrpark flotte vehicules vehiculos flota voertuigen "
        "wagenpark"
    ),
}

# Headers about time are too many to list, so they are put together from words. Of the words for a window's ends,
# an earlier pair outweighs a later one: "Latest start" and "Open to" both close a window.
WINDOW_ENDS = [
    (word_set(opening), word_set(closing))
    for opening, closing in (
        ("earliest early fruhestens fruheste vroegste", "latest late spatestens spateste tard uiterlijk laatste"),
        ("from after von ab desde van vanaf partir", "to until till by before bis jusqu hasta avant tot"),
        (
            "start begin open opens beginn anfang startzeit schichtbeginn arbeitsbeginn debut ouverture inicio "
            "apertura begintijd starttijd",
            "end finish close closes closing ende endzeit schichtende arbeitsende fin fermeture cierre eind einde "
            "eindtijd",
        ),
    )
]
TIME_WORDS = word_set(
    "time times timeslot timewindow timeframe window windows tw slot hours opening arrival appointment shift zeit "
    "uhrzeit zeitfenster zeitraum lieferzeit lieferfenster lieferzeitfenster termin offnungszeiten geoffnet schicht "
    "arbeitszeit heure heures horaire horaires creneau plage fenetre hora horario franja horaria ventana turno tijd "
    "tijdvenster tijdvak tijdslot venster venstertijd levertijd bezorgtijd openingstijden werktijd werktijden dienst"
)
DURATION_WORDS = word_set("duration dauer duree duracion duur")
BESIDE_TIME = word_set(
    "service stop visit unloading deliver arrive requested preferred available work working in of at de d du la au "
    "a plus en van visite arret servicio parada visita besuch stopp bezoek"
)

SECONDS_IN = {
    name: size
    for names, size in (
        ("s sec secs second seconds sek sekunden secondes segundos seconden", 1),
        ("min mins minute minutes minuten minutos mn", 60),
        ("h hr hrs hour hours std stunden heures horas uur uren", 3600),
    )
    for name in names.split()
}
METRES_IN = {"m": 1, "metres": 1, "meters": 1, "km": 1000, "mi": 1609.344, "miles": 1609.344}

# What loads are counted in: each usual word, and its plain name.
AMOUNTS = {
    name: names.split()[0]
    for names in (
        "weight gewicht gesamtgewicht bruttogewicht poids peso",
        "volume volumen",
        "kg kgs kilo kilos",
        "lb lbs",
        "tonnes t tons tonnen",
        "m3 cbm",
        "litres liters l liter litros",
        "pallets pallet paletten palettes palets",
        "boxes cartons kartons cajas dozen",
        "parcels packages pakete packstucke colis paquetes bultos pakketten colli",
    )
    for name in names.split()
}
MEASURES = {"kg": "weight", "lb": "weight", "tonnes": "weight", "m3": "volume", "litres": "volume"}
# At the start of a header, these words say that it is a load.
LOAD_WORDS = word_set("weight volume kg lb lbs tonnes m3 litres liters pallets boxes parcels")
BESIDE_AN_AMOUNT = word_set(
    "total gross order load qty number no of in anzahl gesamt brutto nombre nb charge de en numero cantidad aantal "
    "totaal"
)
NO_LOAD = word_set("price cost fee rate value charge discount eur usd gbp class code id type unit category")
