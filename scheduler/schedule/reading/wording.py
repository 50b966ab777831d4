"""What a committee's words may say about a test. None of this ever puts a test on the air."""

import re

from scheduler.schedule.reading.tokens import WEEKDAY, Kind, Token, kinds_in, tidy

_BLANK = re.compile(r"[-–—?.\s]*|no|none|n/?a|n|false|0|tb[ad]", re.I)
_STANDS = re.compile(
    r"[-–—\s]*|confirmed|scheduled|planned|approved|final|active|on|ok|yes|sent|done|completed?",
    re.I,
)
_CANCELS = re.compile(r"\W*(?:(?:test|rmt) )?(?:cancell?ed|postponed|no test|no rmt|cancel$)", re.I)
_SAYS_MORE = re.compile(
    r"\b(?:from|(?<!due )to|until|resched\w*|moved|instead|will|if|unless|but|see)\b", re.I
)
_STOPS = re.compile(
    r"\b(?:cancell?(?:ed|ation)|suspended|superseded|waived|withdrawn|skip(?:ped)?|scrubbed|void"
    r"|postponed(?! from)|replaced|pre-?empted|called off|on hold|in lieu|tentative"
    r"|no (?:test|rmt)|not (?:be )?(?:sent|held|run|air)|do not send"
    r"|to be (?:announced|determined|rescheduled))\b",
    re.I,
)
_MOVES = re.compile(
    r"\b(?:(?:moved?|resched\w+|changed|postponed|delayed|revised)\W+(?:to|for|until)"
    r"|new (?:date|time)|instead|now|will (?:run|air|be))\b(.*)",
    re.I,
)
_CHANGES = re.compile(r"\b(?:moved|resched|instead|update:|revised:|correction|new date)", re.I)
# Words of doubt, denial or change, which leave it open whether or when a test goes.
_UNSURE = re.compile(
    r"\?|\b(?:not|never|don['’]t|won['’]t|off|hold|cancel\w*|cxl\w*|cncl\w*|canx|tb[acd]|pending"
    r"|to be|unconfirmed|provisional|(?-i:may)|maybe|might|possibl[ey]|probabl[ey]|subject to|if"
    r"|unless|permitting|depend\w+|instead|later|earlier|delay\w*|defer\w*|replac\w+|swap\w*"
    r"|switch(?:ed|ing)|covering|see (?:above|below|note)|use (?:the )?\S+ date"
    r"|(?<!time )(?:chang(?:e|es|ed|ing)|mov(?:e|ed|ing)|resched\w+)(?! from))\b",
    re.I,
)
# Everyday phrases in which such a word is not about the test.
_HARMLESS = re.compile(
    r"\b(?:if (?:you have |there are )?(?:any )?(?:questions|problems|trouble)"
    r"|(?:sirens?|listeners|viewers) (?:may|might) (?:also )?(?:sound|hear|see|notice)"
    r"|clocks? (?:changes?|move)|chang(?:e|es|ing) (?:the |your )?clocks|kicks?[- ]off)\b",
    re.I,
)
# Words by which a date or a time in a note may be the test's own.
_OF_THE_TEST = re.compile(
    r"\b(?:tests?|testing|RMTs?|EAS|it|this|ours?|we|send\w*|sent|air(?:s|ed|ing)?|go(?:es|ing)?"
    r"|run(?:s|ning)?|held|do|see|use|using|try|make|wait|should|must|dates?|(?<!saving )"
    r"(?<!savings )(?<!standard )(?<!daylight )time|actual\w*|really|correct\w*|new|now|rather"
    r"|revis\w+|updat\w+|postpon\w+|push\w*|bump\w*|shift\w*|slip\w*|set|scheduled|planned|or"
    r"|per|says?|said|wants?|prefers?|ask\w*|request\w*|propos\w+|suggest\w*|agreed?)\b",
    re.I,
)
_LEADS_TO_A_NEW_TIME = re.compile(rf"\b(?:to|until|till?|for|after)(?: {WEEKDAY})?\W*$", re.I)
_MARK = re.compile(r"x|y|yes|[✓✔✗✘☑☒√•●]", re.I)
_FOR_INFORMATION = re.compile(r"\bFYI:")
_HEDGE = re.compile(r"\b(?:if|unless|may be|should|in case|in the event|when)\b", re.I)
_WEEKLY = re.compile(r"\b(?:RWTs?|weekly)\b", re.I)
_MONTHLY = re.compile(r"\b(?:RMTs?|monthly(?: EAS)? tests?|monthly$)\b", re.I)
_OTHER_EVENT = re.compile(
    r"\b(?:meeting|training|conference|convention|workshop|webinar|seminar|lunch(?:eon)?|deadline"
    r"|(?<!\w )due(?! to)|ETRS|NPT|DMO|nation(?:al|wide)(?: EAS| periodic)? test"
    r"|(?:WEA|AMBER(?: alert)?|siren) test)\b",
    re.I,
)
_OTHER_DATES = re.compile(
    r"(?:\d{4} )?(?:(?:cancell?ed|postponed|make[- ]?up|rain|alternate|back-?up)"
    r"(?::|(?: \w+)? (?:tests|dates|rmts))"
    r"|(?:\w+ ){0,4}(?:meeting|training|conference|workshop|webinar)(?:s| dates| schedule)):?",
    re.I,
)
_VERB = re.compile(
    r"\b(?:is|are|was|were|will|shall|must|be|been|has|have|had|should|can|please)\b", re.I
)
_PATH = re.compile(r"(?:via |by )?(?:IPAWS|CAP|relay|satellite|EMnet|over[- ]the[- ]air)", re.I)
_NOT_A_NAME = re.compile(
    r"\b(?:drill|test|exercise|week|statewide|holiday|note|TB[AD]|updated?|revised|correction|moved|resched\w*)\b",
    re.I,
)
_CONNECTIVES = {"of", "and", "or", "the", "for", "de", "via"}
_WHEN = {Kind.DATE, Kind.DAYS, Kind.TIME, Kind.RULE, Kind.NUMBER}


def is_blank(cell: str) -> bool:
    return bool(_BLANK.fullmatch(cell))


def stands(status: str) -> bool:
    """Whether a status plainly says that the test is on."""
    return bool(_STANDS.fullmatch(status))


def cancels(text: str) -> bool:
    """Whether the text plainly calls the test off, and says nothing of another date."""
    match = _CANCELS.match(text)
    if match is None:
        return False
    rest = text[match.end() :]
    if Kind.STRUCK in kinds_in(rest):  # the word itself has been taken back
        return False
    return not _SAYS_MORE.search(rest) and not kinds_in(rest) & _WHEN


def may_stop(text: str) -> bool:
    """ "Suspended" may; "Drill, unless canceled" does not."""
    match = _STOPS.search(text)
    return match is not None and not _HEDGE.search(text, 0, match.start())


def may_move(text: str) -> bool:
    """Whether the text gives a new date or time."""
    match = _MOVES.search(text)
    if match is None or _HEDGE.search(text, 0, match.start()):
        return False
    return bool(kinds_in(match[1]) & _WHEN)


def is_unsure(text: str) -> bool:
    """Whether the text leaves it open if or when a test goes, like "weather permitting"."""
    return bool(_UNSURE.search(_HARMLESS.sub("", text)))


def is_when_of_something_else(note: str, when: Token) -> bool:
    """Whether the note gives that date or time to something else, as "Parade at 10:21" does.

    That thing must be named just before it, and no word in the note may point to the test.
    """
    before = tidy(note)[: when.start]
    if _OF_THE_TEST.search(note) or _LEADS_TO_A_NEW_TIME.search(before):
        return False
    without_weekday = re.sub(rf"(?i)\b{WEEKDAY},?", "", before)
    subject = re.split(r"[,;.(]|\s[-–—]\s", without_weekday)[-1]
    return len(subject.split()) > 1 and Kind.WORDS in kinds_in(subject)


def is_mark(cell: str) -> bool:
    return bool(_MARK.fullmatch(cell))


def without_information(text: str) -> str:
    """The text up to "FYI:", by which a person says that the rest changes nothing."""
    return _FOR_INFORMATION.split(text)[0]


def tells_of_a_change(text: str) -> bool:
    """Whether a line about a test may stop or move it, though it may not say to when."""
    return may_stop(text) or bool(_CHANGES.search(text))


def names_monthly(text: str) -> bool:
    return bool(_MONTHLY.search(text))


def names_weekly(text: str) -> bool:
    return bool(_WEEKLY.search(text)) and not names_monthly(text)


def names_other_event(text: str) -> bool:
    return bool(_OTHER_EVENT.search(text)) and not names_monthly(text)


def titles_other_dates(title: str) -> bool:
    """Whether the rows under it may not be tests to send, as under "Rain dates"."""
    return bool(_OTHER_DATES.fullmatch(title))


def is_other_event(text: str) -> bool:
    """Whether the text is only the name of some other event, as in a column of notes."""
    return bool(_OTHER_EVENT.fullmatch(text) or re.fullmatch(r"(?i)RWT|weekly(?: test)?", text))


def is_sentence(text: str) -> bool:
    return len(text.split()) > 4 and bool(_VERB.search(text))


def is_path(text: str) -> bool:
    return bool(_PATH.fullmatch(text))


def could_be_a_name(text: str) -> bool:
    """An agency or a station is written with capitals."""
    words = [word for word in re.findall(r"[^\W\d][\w'’]*", text) if word not in _CONNECTIVES]
    capitalized = bool(words) and not any(word.islower() for word in words)
    return capitalized and not (_NOT_A_NAME.search(text) or _STOPS.search(text))
