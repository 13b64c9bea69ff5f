from engine.analysis.analyses import Analyses
from engine.analysis.credits import credit_of
from engine.bayes.project.projecting import with_own
from engine.data.calendar import Period
from engine.data.location import Location
from engine.data.population import Population
from tests.support.bayes import small_run


def test_each_line_is_credited_to_its_own_source_alone():
    values = {Period(year, year): 60 + (year - 1990) / 4 for year in (1990, 2001, 2012)}
    own = Population.of(Location("Nepal", 524), {"female": values}, "census.xlsx")
    run = with_own(small_run(), (own,))

    def credit(*series):
        return credit_of(run, Analyses(), [run.projection.find(*one) for one in series])

    japan, women, men = ("392", "female"), ("524", "female"), ("524", "male")
    assert credit(japan) == "Data: Simulated data."
    assert credit(women) == "Data: census.xlsx."
    assert credit(women, japan) == "Data: Simulated data. Nepal: census.xlsx."
    assert credit(women, men) == "Males: Simulated data. Females: census.xlsx."
