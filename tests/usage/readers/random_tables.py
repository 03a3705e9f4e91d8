"""Saves a known usage as a table, in a random layout that a careful person could read or would know to ask about."""

import csv
import io
from datetime import UTC, timedelta

from tests.usage.readers import known_usage, random_columns, random_words
from tests.usage.readers.known_usage import Saved
from tests.usage.readers.random_columns import Channel

PER_UNIT = {"Wh": 1, "kWh": 1000, "MWh": 10**6, "W": 1, "kW": 1000}


class Words(dict):
    """One file's language. It calls a thing by the same name throughout."""

    def __init__(self, dice, language):
        super().__init__(random_words.LANGUAGES[language])
        self.chosen = {kind: dice.choice(names) for kind, names in self.items()}

    def one(self, kind):
        return self.chosen[kind]


def random_table(dice, truth):
    return RandomTable(dice, truth).save()


class RandomTable:
    def __init__(self, dice, truth):
        self.dice, self.truth, self.saved = dice, truth, Saved()
        self.language = dice.pick("language", ["English"], ["Spanish", "German"], 0.15)
        self.words = Words(dice, self.language)
        self._choose_running_total()
        self._choose_unit()
        self.channels = random_columns.energy_channels(
            dice, truth, self.words, self.saved, as_power=self.is_power, as_register=self.running != "no"
        )
        self.is_lone = len(self.channels) == 1
        self.time_headings, self.times = self._times()
        self.sides = random_columns.side_columns(dice, truth, self.words)
        self.newest_first = dice.pick("rows", ["oldest first"], ["newest first"], 0.15) == "newest first"

    def _choose_running_total(self):
        dice, truth = self.dice, self.truth
        kinds = ["instant", "previous and present", "previous and present"]
        self.running = dice.pick("running total", ["no"], kinds if truth.step == "bills" else ["instant", "inclusive"])
        self.reset = "none"
        if self.running in ("instant", "inclusive"):
            resets = ["rollover"] + ["midnight"] * 2 * truth.has_intervals
            if truth.step != "bills" and random_columns.resets_at(truth, "monthly") - {0, len(truth.delivered)}:
                resets += ["monthly"] * 2
            self.reset = dice.pick("reset", ["none"], resets, 0.5)

    def _choose_unit(self):
        dice = self.dice
        units = ["Wh", "Wh", "MWh"] + ["kW", "kW", "W"] * (self.truth.has_intervals and self.running == "no")
        self.unit = dice.pick("unit", ["kWh"], [] if self.running == "previous and present" else units)
        self.is_power = self.unit in ("kW", "W")
        self.spelling = dice.choice(random_words.UNIT_SPELLINGS[self.unit])
        places = ["column", "title"] + ["absent"] * (self.unit in ("Wh", "kWh"))
        self.unit_place = dice.pick("unit in", ["heading"], places)
        self.heading_form = dice.choice(["{} ({})", "{} ({})", "{} {}", "{} [{}]"])
        self.decimals = {1: 0, 1000: 3, 10**6: 6}[PER_UNIT[self.unit]]
        if self.unit == "kWh" and self.truth.step == "bills":
            self.decimals = 0
        elif self.decimals and dice.happens("rounded", 0.1):
            self.decimals -= 1
            self.saved.rounding_wh = 40

    def _times(self):
        """The headings of the time columns, and their cells for each row."""
        dice, truth, word = self.dice, self.truth, self.words.one
        day = "%Y-%m-%d"
        if any(edge.day > 12 for edge in truth.edges[:-1]):
            day = dice.choice(
                [day, {"English": "%m/%d/%Y", "Spanish": "%d/%m/%Y", "German": "%d.%m.%Y"}[self.language]]
            )
        clock = dice.pick("clock", ["local", "local", "offset"], ["UTC"], 0.08) if truth.has_intervals else "local"

        def moment(edge):
            if clock == "local":
                return f"{edge:{day} %H:%M}"
            return edge.isoformat() if clock == "offset" else f"{edge.astimezone(UTC):%Y-%m-%dT%H:%M:%SZ}"

        def last_day(end):
            return f"{end - timedelta(days=1):{day}}"

        if self.running == "instant":
            if truth.step == "bills":
                return [word("read date")], [[f"{edge:{day}}"] for edge in truth.edges]
            return [word("read at")], [[moment(edge)] for edge in truth.edges]
        start, end = word("start"), word("end")
        styles = {
            "start": ([start], lambda a, b: [moment(a)]),
            "end": ([end], lambda a, b: [moment(b)]),
            "start and end": ([start, end], lambda a, b: [moment(a), moment(b)]),
            "date and time": ([word("date"), word("time")], lambda a, b: [f"{a:{day}}", f"{a:%H:%M}"]),
            "date": ([word("date")], lambda a, b: [f"{a:{day}}"]),
            "month": ([word("month")], lambda a, b: [f"{a:%Y-%m}"]),
            "first and last day": ([start, end], lambda a, b: [f"{a:{day}}", last_day(b)]),
            "read days": ([start, end], lambda a, b: [f"{a:{day}}", f"{b:{day}}"]),
            "period": ([word("period")], lambda a, b: [f"{a:{day}} - {last_day(b)}"]),
        }
        if self.running == "inclusive" and self.reset in ("none", "rollover"):
            # With no reset to show it, only a row's end tells that its total counts the row itself.
            usual = ["start and end", "end"]
        elif truth.has_intervals:
            usual = ["start", "start", "start and end", "end"] + ["date and time"] * (clock == "local")
        elif truth.step == "daily":
            usual = ["date"]
        else:
            usual = ["first and last day", "read days", "period"] + ["month"] * 2 * (truth.edges[0].day == 1)
        headings, cells = styles[dice.pick("times", usual)]
        return headings, [cells(a, b) for a, b in truth.spans]

    def save(self):
        dice = self.dice
        if self.running == "previous and present":
            return self._written(self._bill_reads())
        if self.is_lone and dice.happens("second meter", 0.2):
            return self._written(self._two_meters())
        shapes = ["labelled rows", "sections"] * (not self.is_lone)
        if dice.traits.get("parts", 1) > 1 and not any(self.truth.received):
            shapes.append("meters")
        if dice.traits.get("times") == "date and time" and self.running == "no" and self._has_even_days():
            shapes += ["a row for each day"] * 2
        if self.is_lone and self.running == "no" and self.unit_place != "column" and dice.traits["times"] != "end":
            shapes.append("no header")
        shape = dice.pick("shape", ["columns"], shapes, 0.2 if self.is_lone else 0.5)
        if shape == "columns":
            return self._written(self._columns())
        channels = self._as_shown(self.channels)
        if shape == "meters":
            channels = [Channel(id_, one.wh) for id_, one in zip(self._ids(len(channels)), channels, strict=True)]
            return self._written(self._labelled_rows(channels, self.words.one("meter")))
        if shape == "labelled rows":
            return self._written(self._labelled_rows(channels, self.words.one("label")))
        writers = {"sections": self._sections, "a row for each day": self._day_rows, "no header": self._no_header}
        return self._written(writers[shape](channels))

    def _has_even_days(self):
        return len({edge.utcoffset() for edge in self.truth.edges}) == 1

    def _ids(self, count):
        form = self.dice.choice(["{}", "{}", "M{}", "{}W", "KW-{}"])
        return [form.format(number) for number in self.dice.sample(range(10**6, 10**8), count)]

    def _as_shown(self, channels):
        """In a random order, and as running totals if that is what the file gives."""
        dice = self.dice
        if self.running != "no":
            channels = random_columns.running_totals(
                dice, self.truth, channels, self.saved, inclusive=self.running == "inclusive", reset=self.reset
            )
            self.sides.pop(self.words.one("cost"), None)
            self.sides.pop("kVArh", None)
            # A few bills that rise could be each bill's own kWh, so theirs is always called a reading.
            if self.truth.step == "bills" or dice.pick("called a running total", ["yes", "no"]) == "yes":
                word = self.words.one("register")
                channels = [Channel(word if len(channels) == 1 else f"{one.name} {word}", one.wh) for one in channels]
        if len(channels) > 1 and dice.happens("series shuffled", 0.3):
            channels = dice.sample(channels, len(channels))
        return channels

    def _amount(self, wh):
        if wh is None:
            return ""
        if self.is_power:
            wh *= 60 / known_usage.INTERVAL_MINUTES[self.truth.step]
        return round(wh / PER_UNIT[self.unit], self.decimals)

    def _heading(self, name):
        return self.heading_form.format(name, self.spelling).strip() if self.unit_place == "heading" else name

    def _order(self):
        numbers = range(len(self.times))
        return numbers[::-1] if self.newest_first else numbers

    def _beside(self, n, wh):
        return [self.spelling] * (self.unit_place == "column") + [cell(n, wh or 0) for cell in self.sides.values()]

    def _beside_headings(self):
        return [self.words.one("unit")] * (self.unit_place == "column") + list(self.sides)

    def _columns(self):
        dice, truth, channels = self.dice, self.truth, self.channels
        if self.running == "no":
            if self.is_lone and not self.saved.net_only and dice.traits["names"] == "words":
                channels = channels + random_columns.energy_beside(dice, truth, self.words)
            if not self.is_power and not self.saved.net_only:
                self._add_copies()
        channels = self._as_shown(channels)
        has_parts = dice.traits.get("parts", 1) > 1 and not any(truth.received)
        if has_parts and self.running == "no" and dice.happens("parts with no names", 0.15):
            self.heading_form = "{}{}"
            channels = [Channel("", channel.wh) for channel in channels]
        return self._wide(channels)

    def _add_copies(self):
        dice, truth = self.dice, self.truth
        if dice.happens("side: kW", 0.15):
            watts = known_usage.peak_watts(dice, truth)
            self.sides[dice.choice(["Demand (kW)", "kW", "Max kW"])] = lambda n, wh: round(watts[n] / 1000, 3)
        if dice.happens("side: running total", 0.1):
            shown = random_columns.dial(dice, truth, truth.delivered)
            self.sides[self.words.one("register")] = lambda n, wh: self._amount(shown[n + 1])

    def _wide(self, channels):
        dice, delivered = self.dice, [*self.truth.delivered, 0]
        rows = [[*self.time_headings, *(self._heading(one.name) for one in channels), *self._beside_headings()]]
        for n in self._order():
            rows.append(
                [*self.times[n], *(self._amount(one.wh[n]) for one in channels), *self._beside(n, delivered[n])]
            )
        if self.running == "no" and not self.is_power and dice.happens("total row", 0.15):
            sums = [self._amount(sum(wh or 0 for wh in one.wh)) for one in channels]
            label = [self.words.one("total"), ""][: len(self.time_headings)]
            rows.append([*label, *sums, *[""] * len(self._beside_headings())])
        if dice.happens("columns shuffled", 0.15):
            times = list(range(len(self.time_headings)))
            others = dice.sample(range(len(times), len(rows[0])), len(rows[0]) - len(times))
            place = dice.randint(0, len(others))
            rows = [[row[n] for n in (*others[:place], *times, *others[place:])] for row in rows]
        return rows

    def _bill_reads(self):
        columns, multiplier = random_columns.previous_and_present(self.dice, self.truth, self.words, self.channels)
        if multiplier > 1:
            self.sides[self.words.one("multiplier")] = lambda n, wh: str(multiplier)
        return self._wide(columns)

    def _two_meters(self):
        dice = self.dice
        other = Channel("", known_usage.another_meter(dice, self.truth))
        series = dice.sample([Channel("", self.channels[0].wh), other], 2)
        ids = self._ids(2)
        shape = dice.pick("meters in", ["rows", "rows", "sections", "columns"])
        if shape != "rows":
            ids = [f"{self.words.one('meter')} {id_}" for id_ in ids]
        channels = self._as_shown([Channel(id_, one.wh) for id_, one in zip(ids, series, strict=True)])
        if shape == "rows":
            return self._labelled_rows(channels, self.words.one("meter"))
        return self._sections(channels) if shape == "sections" else self._wide(channels)

    def _value_heading(self):
        return self._heading(self.words.one("power" if self.is_power else "value"))

    def _labelled_rows(self, channels, label):
        pairs = [(n, channel) for channel in channels for n in self._order()]
        if self.dice.pick("grouped by", ["time", "time", "label"]) == "time":
            pairs = [(n, channel) for n in self._order() for channel in channels]
        keeps_blanks = self.dice.random() < 0.3
        return [
            [*self.time_headings, label, self._value_heading(), *self._beside_headings()],
            *(
                [*self.times[n], channel.name, self._amount(channel.wh[n]), *self._beside(n, channel.wh[n])]
                for n, channel in pairs
                if keeps_blanks or channel.wh[n] is not None
            ),
        ]

    def _sections(self, channels):
        rows = []
        for channel in channels:
            rows += [[channel.name], [*self.time_headings, self._value_heading(), *self._beside_headings()]]
            rows += [
                [*self.times[n], self._amount(channel.wh[n]), *self._beside(n, channel.wh[n])]
                for n in self._order()
                if channel.wh[n] is not None
            ]
            rows.append([])
        return rows

    def _drop_sides(self):
        self.dice.oddities = [oddity for oddity in self.dice.oddities if not oddity.startswith("side:")]

    def _day_rows(self, channels):
        self._drop_sides()
        width = 1440 // known_usage.INTERVAL_MINUTES[self.truth.step]
        has_unit = self.unit_place == "column"
        hours = [time for _date, time in self.times[:width]]
        rows = [[self.words.one("date"), self.words.one("label"), *[self.words.one("unit")] * has_unit, *hours]]
        firsts = range(0, len(self.times), width)
        for first in firsts[::-1] if self.newest_first else firsts:
            for channel in channels:
                amounts = map(self._amount, channel.wh[first : first + width])
                rows.append([self.times[first][0], self._heading(channel.name), *[self.spelling] * has_unit, *amounts])
        return rows

    def _no_header(self, channels):
        self._drop_sides()
        if self.unit != "kWh":
            self.unit_place = "title"
        ids = self._ids(self.dice.randint(0, 2))
        return [[*ids, *self.times[n], self._amount(channels[0].wh[n])] for n in self._order()]

    def _written(self, rows):
        dice, truth = self.dice, self.truth
        title = []
        if dice.pick("preamble", [False, False, True]):
            title += [["Name", "Pat Example"], [self.words.one("account"), str(dice.randrange(10**6, 10**9))]]
        if self.unit_place == "title":
            title.append([f"{self.words.one('title')} {self.spelling}"])
        if not any(truth.received) and "second meter" not in dice.oddities and dice.happens("stated total", 0.1):
            title.append([f"{self.words.one('total')} (kWh)", sum(truth.delivered) / 1000])
        separator = dice.choice(",,,\t" if self.language == "English" else ",;;")

        def cell(value):
            if isinstance(value, str):
                return value
            number = f"{value + 0:.6f}".rstrip("0").rstrip(".")
            return number.replace(".", ",") if separator == ";" else number

        text = io.StringIO()
        writer = csv.writer(text, delimiter=separator, lineterminator="\n")
        writer.writerows(map(cell, row) for row in (*title, *[[]] * bool(title), *rows))
        self.saved.text = text.getvalue()
        return self.saved
