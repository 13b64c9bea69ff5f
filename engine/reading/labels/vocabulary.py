"""The words by which files name sexes, indicators and columns.

Patterns are matched against `words(text)`, and may be written with their accents.
"""

import re
from functools import lru_cache

from engine.data.text import fold, plain

_DIGIT_EDGE = re.compile(r"(?<=\d)(?=[^\d ])|(?<=[^\d ])(?=\d)")
_RUN_TOGETHER = re.compile(
    r"\b(lex|le|deaths|t?population|pop|lifeexp|mx|qx|ex)(?=(fe)?male|total)"
)


@lru_cache(maxsize=20_000)
def words(text: str) -> str:
    """Plain words, with those that headings run together set apart: `LE15Male` is `le 15 male`."""
    return _RUN_TOGETHER.sub(r"\1 ", _DIGIT_EDGE.sub(" ", plain(text[:400])))


def _any(*alternatives: str, unspaced: str = "") -> re.Pattern[str]:
    """Whole words; `unspaced` holds those of scripts that put no space between words."""
    return re.compile(fold(rf"\b(?:{'|'.join(alternatives)})\b" + (unspaced and f"|{unspaced}")))


FEMALE = _any(
    r"females?|wom[ae]n s|wom[ae]ns?|girls|fmle|femmes?|féminin|frauen|weiblich\w?|mujer(es)?",
    r"femenino|mulher(es)?|feminino|femmine|donne|vrouw(en)?|kvinn(or|er)|kvinder|naiset|kobiety",
    r"ženy|nők|femei|kadın|perempuan|женщин\w?|жінки|γυναίκες|in fe|fltper|إناث",
    unspaced="女性?|여자|여성",
)
MALE = _any(
    r"males?|men s|mens?|boys|mle|hommes?|masculin|männer|männlich\w?|hombres?|varones|masculino",
    r"homens|homem|maschi|uomini|mannen|^man$|menn|mænd|miehet|mężczyźni|muži|férfi(ak)?|bărbați",
    r"erkek|laki laki|мужчин\w?|чоловіки|άνδρες|in ma|mltper|ذكور",
    unspaced="男性?|남자|남성",
)
BOTH_SEXES = _any(
    r"both( ?sexes)?|btsx|sexes combined|all sexes|sex all|(les )?deux sexes|beide geschlechter",
    r"ambos( (los|os))? sexos|ambos|оба пола|båda könen|begge kjønn|bltper|mf",
    r"^sp dyn le 00 in$",
    unspaced="男女計|男女计",
)
TOTAL = _any(
    r"total[et]?|tot|totaal|all|persons|combined|overall|ensemble|insgesamt|gesamt|zusammen",
    r"ogółem|celkem|yhteensä|toplam|всего|все население",
    unspaced="総数|合计|合計|전체",
)
SEX_LETTERS = {"f": "female", "w": "female", "m": "male", "h": "male", "t": "both", "b": "both"}

LIFE_EXPECTANCY = _any(
    r"life ?e?xp\w*|expectation of life\w*|expectancy|espérances? de vie|\w*lebenserwartung",
    r"esperanzas? de vida|(esperança|expectativa) de vida|speranza di vita|levensverwachting",
    r"\w*medellivslängd|middellevetid|forventet (gjenstående )?leve(alder|tid)|elinajanodote",
    r"trwanie życia|naděje dožití|várható élettartam|yaşam süresi|harapan hidup",
    r"продолжительност\w жизни|тривалість життя|προσδόκιμο|e 0|e x",
    r"lfexp|mlexpec|tps 00205|whosis 000001|whosis 000015|sp dyn le 00",
    unspaced="平均寿命|平均余命|预期寿命|預期壽命|기대수명|기대여명",
)
PROBABILITY = _any(
    r"probabilit\w+ (of |de |di )?(dying|death|décès|mourir|morir|muerte|morte)|probdeath",
    r"(death|mortality) (probabilit\w+|quotients?)|quotients? de mortalité|n?qx|q x( n)?",
    r"sterbewahrscheinlichkeit\w*|sterftekans\w*|dödsrisk\w*|вероятность (смерти|умереть)",
)
DEATH_RATE = _any(
    r"(death|mortality) ?rates?|rates? of mortality|taux de mortalité|sterbe(rate|ziffer)n?",
    r"ta[sx]as? (específicas? )?de mortalidade?|tass[oi] di mortalità|n?mx|m x( n)?|asdr",
    r"коэффициент\w? смертности",
)
EXPOSURE = _any(r"exposures?( to risk)?|person ?years|pyrs|at risk|expositions?")
DEATHS = _any(
    r"deaths?|décès|sterbefälle|gestorbene|defunciones|muertes|óbitos|decessi|morti|döda",
    r"умерши[ех]|magec",
)
POPULATION = _any(
    r"t?populations?|pop|bevölkerung|einwohner|población|população|popolazione|bevolking",
    r"folkmängd|inhabitants|население|численность населения|weights?|pjan",
    unspaced="人口",
)
SYMBOLS = {"ex": "ex", "e": "ex", "le": "ex", "lex": "ex", "leb": "ex", "ev": "ex"}
LIFE_TABLE = _any(r"life ?tables?|tables? de mortalité|\w*sterbetafeln?|tablas? de mortalidad")
PUBLISHERS = _any(r"world population prospects|population division|total population(?= \w)")

# These turn an indicator into another one: healthy life expectancy, the crude death rate.
QUALIFIERS = _any(
    r"healthy?(?! (stat|statistics|organi[sz]ation|observatory|status))",
    r"hale|disability|bonne santé",
    r"incapacité|gesunde\w?|buena salud|saludable|adjusted|school|working|cohort|inequality|lost",
    r"gaps?|diff|differences?|écart|differenz|diferencia|ratio|changes?|gains?|increase|growth",
    r"crude|brut|infant(ile)?|neonatal|maternal|child|under ?(5|five)|adult|standardi[sz]ed|excess",
    r"density|share|rank(ing)?|index|whosis 000002|whosis 000007|lexis",
    r"ndx|d x n|l x( n)?|t x|lived|people dying",
)
OTHER_INDICATORS = _any(
    r"fertility|fécondité|tfr|births|birth rate|gdp|gni|per capita|migra\w+|imr|cdr|cbr|marriages",
    r"unemployment|employment|literacy|median age|mean age|survivors|survivants|überlebende",
    r"hlye?|dfle|retirement|^n?[ldta]x$|^(12 )?[ldta] x$|^(f m|m f)$",
)
# As the label of a row, these disqualify its value whatever the indicator.
NOT_THE_ESTIMATE = _any(
    r"^cohort( life \w+)?$|^difference|^(standard error|margin of error)",
    r"^(\d+ )?(low|lower|high|upper) (\d+ )?(bound|limit|confidence|c[il])",
)
BOUND = _any(r"(lower|upper) (\d+ )?(bounds?|limits?|confidence|c[il])")
COHORT_TABLE = _any(
    r"cohort (\d+ x \d+|life|expectation|death|mortality)|[fmb]ltcoh|by (birth )?cohort",
    r"(kohorten|generationen)sterbetafel\w*|par génération",
)
PERIOD_TABLE = _any(r"period\w*|hypothetical|synthetic")
UNCERTAINTY = _any(
    r"se|sd|std\w*|stderr|errors?|variance|[lu]?c[il]|confidence|interval|margin|bound",
    r"(low|lower|high|upper|lo|hi|min|max)(?= \d|$| limit)|(?<=amount )n[lu]",
)
BOOKKEEPING = _any(
    r"rank\w*|rang|position|index|^row$|^no$|^nr$|^n$|\w*id|\w*code|sort ?order|\w*notes?|flags?",
    r"comments?|sources?|quartile|status|decimals|mid ?period|updated?|unnamed|authors?",
)
# Words that add nothing to a heading's meaning.
FILLERS = _any(
    r"of|the|at|as|on|in|by|and|per|for|de|des|du|la|le|les|à|en|der|im|von|y|e|a|x|sexe?s?|sexo",
    r"years?|yrs?|ans?|années|jahr(en?)?|años|anos|anni|лет|age[ds]?|alter|groups?|number|nombre",
    r"anzahl|counts?|period|annual|mid|midyear|jan|january|jul|july|resident|estimates?|average",
    r"projected|projections?",
    r"thousands?|millions?|values?|obs|numeric|single|five|\d+",
)
VALUE = _any(r"\w*value(numeric)?|valeur|wert|valor|valore|val|numeric|estimate|amount|значение")

TIME_HEADING = _any(
    r"years?|yr|time\w*|period[oe]?s?|date|années?|an|jahre?|zeit\w*|años?|anno|jaar|perioden",
    r"år|rok|vuosi|év|yıl|tahun|год\w?|рік",
    unspaced="年|연도",
)
NOT_THE_TIME = _any(r"source\w*|updated?|revision|release|publi\w+|base|cohort|birth|\w+id|mid\w*")
END_HEADING = _any(r"\w*end|to|until|bis|fin|last|year 2")
AGE_HEADING = _any(
    r"age(?!ncy)\w*|\w*alter\w*|edad\w*|idade|età|alder|leeftijd|wiek|věk|возраст|^x$",
    unspaced="年齢|年龄|연령",
)
NOT_THE_AGE = _any(r"\w*id|\w*end|\w*span|interval|width|mean|median|to")
SEX_HEADING = _any(
    r"sex[eo]?|gender|geschlecht|sesso|geslacht|kön|kjønn|płeć|пол", unspaced="性别|性別"
)
COUNTRY_HEADING = _any(
    r"countr(y|ies)\w*|cntry|nations?|pays|land|staat|país|países|paese|economy|entity|pop ?name",
    r"страна|країна|kraj",
    unspaced="国家|国名",
)
AREA_HEADING = _any(
    r"states?|provinc\w+|count(y|ies)|districts?|prefecture|canton|kanton|oblast|municipality",
    r"bundesland|département|estado|comunidad\w*|subnational|région\w?|регион",
)
PLACE_HEADING = _any(
    r"name|locations?|area|geo\w*|territory|place|spatial ?dim\w*|gebiet|territorio"
)
RESIDENCE = _any(r"urban[eao]?|urbaine?|rurale?")
KEY_HEADINGS = (TIME_HEADING, AGE_HEADING, SEX_HEADING, COUNTRY_HEADING, PLACE_HEADING)
CODE_HEADING = _any(r"\w*code|iso\w*|m 49|loc(ation)? ?id|country ?id")
M49_HEADING = _any(
    r"country ?(code|id)?|loc(ation)? ?(id|code)|m 49|un ?code|iso\w*|geo ?area ?code"
)
PARENT_HEADING = _any(r"parent\w*|continent|income\w*")
INDICATOR_HEADING = _any(
    r"indicator\w*|series|variable|measure|element|statistics?|function|indicateur|indicador",
    r"merkmal|indic\w*|funci[oó]n(es)?",
)
UNIT_HEADING = _any(r"units?|uom|unité|einheit|unidad")
VARIANT_HEADING = _any(r"variant\w?|scenario|estimate ?(method|type)|projection|type|status")

ESTIMATES = _any(r"(?<!projected )estimates?|observed|past|historical|interpolation|actual")
CENTRAL_VARIANT = _any(r"medium|median|baseline|principal|central|intermediate")
PROJECTED = _any(r"proj|project(ed|ions?)|[fm]proj|forecasts?|prognose|proyecci\w+|прогноз")
VARIANT_SUBHEADING = _any(
    r"(estimates?|observed|past|historical|actual)( data| values)?|intermediate",
    r"(low|medium|high) (cost|variant)",
)
OTHER_VARIANT = _any(
    r"(low|high|lower|upper)(?! (middle )?income)|constant|instant|zero|no change|momentum",
    r"accelerated|no fertility",
)
