"""The sentences that lead a result: stay or switch, the dollars a year, and how sure that is."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from estimator.advice.account import Costed
from estimator.advice.comparison import Comparison
from estimator.advice.doubts.ranking import find_doubts, lead_doubts
from estimator.advice.doubts.weight import Weighed
from estimator.advice.naming import named, title
from estimator.advice.rounding import whole_dollars
from tariffs.engine.language import gettext as _
from tariffs.engine.load import HOUR
from tariffs.engine.words import listed, long_date


def headline(comparison: Comparison) -> str:
    if comparison.closed:
        return _must_move(comparison)
    if comparison.basis in ("unpriced", "unknown"):
        return _ranked_only(comparison)
    if comparison.verdict == "switch":
        return _switch(comparison)
    if comparison.basis == "several":
        return _ranked_only(comparison)
    if comparison.likely_closed:
        return _likely_closed(comparison)
    if comparison.contender:
        return _too_close(comparison, comparison.contender)
    return _stay(comparison)


def certainty(comparison: Comparison) -> str:
    return how_sure(comparison, find_doubts(comparison))


def how_sure(comparison: Comparison, doubts: Sequence[Weighed]) -> str:
    """To the cent only where there is no doubt at all."""
    sentences = [doubt.text for doubt in lead_doubts(doubts)]
    if not sentences:
        sentences = [_("This is worked out to the cent from this usage. Next year's use will differ a little.")]
    return " ".join(filter(None, [why_they_must_move(comparison), *sentences]))


def why_they_must_move(comparison: Comparison) -> str:
    return " ".join(f"{closed.tariff.name}: {closed.reason}" for closed in comparison.closed)


def _must_move(comparison: Comparison) -> str:
    current, best = comparison.current, comparison.recommended
    lost = listed(closed.tariff.name for closed in comparison.closed)
    figures = {"option": title(best), "lost": lost, "total": whole_dollars(best.total)}
    keeps_the_schedule = comparison.basis == "stated" and best.option.schedule is current.option.schedule
    if not comparison.account.what_ifs.is_empty:
        move = _("With this change you would not qualify for %(lost)s, so you would switch to %(option)s.")
    elif keeps_the_schedule and set(best.option.codes) < set(current.option.codes):
        move = _("Keep your rate, but you no longer qualify for %(lost)s.")
    else:
        move = _("Switch to %(option)s: you no longer qualify for %(lost)s.")
    saving = comparison.whole_saving(best)
    if comparison.basis != "stated" or current.priced.at_most or best.priced.at_most or abs(saving) < 1:
        cost = _("That comes to about %(total)s a year.")
    elif saving > 0:
        cost = _("You would pay about %(gap)s less a year.")
    else:
        cost = _("You would pay about %(gap)s more a year.")
    return f"{move} {cost}" % (figures | {"gap": whole_dollars(abs(saving))})


def _likely_closed(comparison: Comparison) -> str:
    schedule = comparison.current.option.schedule
    message = _("You may no longer qualify for %(current)s: that depends on the kW on your bills.")
    if _turns_on_kwh(comparison.current):
        message = _("You may no longer qualify for %(current)s: that depends on a whole year of your bills.")
    other = next((each for each in comparison.like_for_like if each.option.schedule is not schedule), None)
    if other is None:
        return message % {"current": schedule.name}
    otherwise = _("If you do not, %(other)s looks cheapest, at about %(total)s a year.")
    return f"{message} {otherwise}" % {
        "current": schedule.name,
        "other": title(other),
        "total": whole_dollars(other.total),
    }


def _turns_on_kwh(costed: Costed) -> bool:
    return any(test.is_about_kwh for tariff in costed.option.tariffs for rule in tariff.rules for test in rule.any_of)


def _ranked_only(comparison: Comparison) -> str:
    best = comparison.recommended
    figures = {"option": title(best), "total": whole_dollars(best.total), "named": comparison.account.named_schedule}
    if comparison.basis != "unpriced":
        return _("Of the rates open to you, we would choose %(option)s, at about %(total)s a year.") % figures
    in_force = {code.casefold() for code in comparison.account.rates.tariffs}
    if figures["named"].casefold() in in_force:
        lead = _("We cannot price your rate, %(named)s.")
    else:
        lead = _("Your rate, %(named)s, is not in force.")
    return " ".join([lead, _("Of the others, we would choose %(option)s, at about %(total)s a year.")]) % figures


def _switch(comparison: Comparison) -> str:
    current, best = comparison.current, comparison.recommended
    if comparison.promises_the_coming_year:
        saving = comparison.whole_coming_saving(best)
        message = _("%(change)s and save about %(saving)s over the coming year.")
    else:
        saving = comparison.whole_saving(best)
        message = _("%(change)s and save about %(saving)s a year.")
    if not saving:
        message = _("%(change)s and save less than a dollar a year.")
    return message % {"change": _change(current, best), "saving": whole_dollars(saving)}


def _change(current: Costed, best: Costed) -> str:
    if best.option.schedule is not current.option.schedule:
        return _("Switch to %(option)s") % {"option": title(best)}
    added = [rider for rider in best.option.riders if rider.code not in current.option.codes]
    dropped = [rider for rider in current.option.riders if rider.code not in best.option.codes]
    if added and dropped:
        return _("Keep your rate, switch from %(old)s to %(new)s,") % {"old": named(dropped), "new": named(added)}
    phrase = _("Keep your rate, add %(riders)s,") if added else _("Keep your rate, drop %(riders)s,")
    return phrase % {"riders": named(added or dropped)}


def _too_close(comparison: Comparison, other: Costed) -> str:
    current, outlook = comparison.current, comparison.outlook(other)
    figures = {
        "current": current.option.schedule.name,
        "other": title(other),
        "saving": whole_dollars(comparison.whole_saving(other)),
    }
    if outlook == "missing_price":
        figures["saving"] = whole_dollars(max([comparison.whole_saving(other), *other.savings_over(current)]))
        message = _("Stay on %(current)s for now: %(other)s would save at most %(saving)s a year, and perhaps nothing.")
    elif not comparison.whole_saving(other):
        message = _("Stay on %(current)s for now: %(other)s would cost you about the same.")
    elif outlook == "unanswered":
        figures["what"] = listed(each.noun for each in comparison.unanswered(other))
        message = _(
            "Stay on %(current)s for now: %(other)s might save about %(saving)s a year, but that depends on what you "
            "left blank: %(what)s."
        )
    elif outlook == "fees":
        message = _(
            "Stay on %(current)s for now: %(other)s saves about %(saving)s a year, less than the fees that a switch "
            "can cost."
        )
    elif outlook == "may_be_closed" and _turns_on_kwh(other):
        message = _(
            "Stay on %(current)s for now: %(other)s might save about %(saving)s a year, but only a whole year of your "
            "bills can say if it is open to you."
        )
    elif outlook == "may_be_closed":
        message = _(
            "Stay on %(current)s for now: %(other)s might save about %(saving)s a year, but only your real demand can "
            "say if it is open to you."
        )
    elif comparison.has_few_bills:
        message = _(
            "Stay on %(current)s for now: %(other)s might save about %(saving)s a year, but it is too close to call "
            "from so few bills."
        )
    elif comparison.account.longest_reading_minutes > 7 * 24 * HOUR:
        message = _(
            "Stay on %(current)s for now: %(other)s might save about %(saving)s a year, but it is too close to call "
            "from monthly totals."
        )
    else:
        message = _(
            "Stay on %(current)s for now: %(other)s might save about %(saving)s a year, but it is too close to call "
            "from this usage."
        )
    return message % figures


def _stay(comparison: Comparison) -> str:
    current, cheapest = comparison.current, comparison.cheapest
    schedule = current.option.schedule
    figures = {"current": schedule.name, "total": whole_dollars(current.total)}
    if last_day := comparison.coming_year.end_of(schedule):
        message = _("Stay on %(current)s for now, at about %(total)s a year, but it ends on %(day)s.")
        return message % (figures | {"day": long_date(last_day)})
    if comparison.saving(cheapest) > 0:
        return _undone(comparison, cheapest)
    other = next((each for each in comparison.like_for_like if each.option.schedule is not schedule), None)
    if other is None:
        message = _("Stay on %(current)s, at about %(total)s a year: it is the only rate we can compare for you.")
        return message % figures
    figures |= {"extra": whole_dollars(-comparison.whole_saving(other)), "other": title(other)}
    if other.priced.at_most:
        message = _(
            "Stay on %(current)s for now: %(other)s would cost at most %(extra)s more a year, and perhaps less than "
            "you pay."
        )
    elif any(comparison.coming_savings(each, current)[0] > 0 for each in comparison.like_for_like):
        message = _("Stay on %(current)s for now: at today's prices %(other)s costs about %(extra)s more a year.")
    elif comparison.saving(other) > -1:
        message = _("Stay on %(current)s: the next best rate would cost you about the same.")
    elif max(other.savings_over(current), default=Decimal(0)) > 0:
        message = _("Stay on %(current)s: the next best rate likely costs more, by about %(extra)s a year.")
    else:
        message = _("Stay on %(current)s: the next best rate would cost you about %(extra)s more a year.")
    return message % figures


def _undone(comparison: Comparison, other: Costed) -> str:
    current, coming_year = comparison.current, comparison.coming_year
    if ending := comparison.ending(other):
        day = ending[1]
        message = _("Stay on %(current)s: %(other)s is cheaper today, but you could keep it only until %(day)s.")
    else:
        day = coming_year.first_change(other, current) or coming_year.change_days[0]
        message = _("Stay on %(current)s: %(other)s is cheaper today, but new rates from %(day)s undo the saving.")
    return message % {"current": current.option.schedule.name, "other": title(other), "day": long_date(day)}
