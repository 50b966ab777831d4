"""The two notices for a failed test: the first, at once, and the final one with the cause."""

from dataclasses import dataclass
from typing import Any

from flask import Blueprint, abort, render_template, request

from scheduler.audit.incident import Statement
from scheduler.audit.kinds import Kind
from scheduler.errors import EasplanError, InputError
from scheduler.jobs.notice import Drafted, NoticeRequest, chair_notice
from scheduler.jobs.reports import sources_in
from scheduler.web.answers import Answer, offer
from scheduler.web.chair.after import about_month
from scheduler.web.chair.files import named_schedule, own_templates, the_plan
from scheduler.web.folder import folder
from scheduler.web.forms import typed
from scheduler.web.work import Progress, with_progress

pages = Blueprint("notices", __name__, url_prefix="/notice")

_KINDS = {
    Kind.NOT_SENT: "It was not sent",
    Kind.NOT_RECEIVED: "It was not received",
    Kind.UNCONFIRMED: "It could not be confirmed",
    Kind.EARLY: "It went out early",
    Kind.LATE: "It went out late",
    Kind.TWICE: "It was sent twice",
    Kind.NO_AUDIO: "It had no audio",
    Kind.BAD_AUDIO: "It had bad audio",
    Kind.NO_EOM: "It had no end of message",
    Kind.WRONG_COUNTIES: "It named the wrong counties",
    Kind.WRONG_DURATION: "It had the wrong duration",
    Kind.WRONG_CODE: "It had the wrong test code",
    Kind.LIVE_CODE: "It had a real alert's code, and I have confirmed that there is no emergency",
}


@dataclass(frozen=True)
class _Typed:
    words: str = ""
    code: str = ""
    at: str = ""
    resent: str = ""
    cause: str = ""
    fix: str = ""
    contact: str = ""


@pages.route("/<any(first, final):stage>", methods=["GET", "POST"])
def write(stage: str) -> Answer:
    plan = the_plan()
    file = named_schedule(plan)
    answers, kinds = typed(_Typed), _typed_kinds()
    page = about_month(plan, file)
    page |= {"stage": stage, "answers": answers, "kinds": kinds, "choices": _KINDS}
    sources = sources_in(folder().root, file.path, page["area"])
    page["has_reports"] = bool(sources.logs or sources.reply_sheets)
    asked_to_write = request.form.get("step") == "write"
    needs_an_area = len(page["own_tests"]) > 1 and not page["area"]
    can_start = stage == "first" and page["has_reports"]
    if needs_an_area or not (asked_to_write or can_start):
        return _page(page, None)
    said = Statement(kinds, answers.words, answers.code, answers.at, answers.resent)
    asked = NoticeRequest(
        page["month"], said, answers.cause, answers.fix, answers.contact, own_templates()
    )

    def work(progress: Progress) -> Drafted | EasplanError:
        if stage == "final" and not answers.cause.strip():
            return InputError("the final notice needs the cause.")
        try:
            return chair_notice(plan, sources, asked, folder().clock.now(), progress)
        except EasplanError as error:
            return error

    return with_progress("Writing the notice", work, lambda outcome: _page(page, outcome))


def _typed_kinds() -> list[Kind]:
    names = request.form.getlist("kind")
    if any(name not in _KINDS for name in names):
        abort(400)
    return [Kind(name) for name in names]


def _page(page: dict[str, Any], outcome: Drafted | EasplanError | None) -> Answer:
    drafted = outcome if isinstance(outcome, Drafted) else None
    problem = str(outcome) if isinstance(outcome, EasplanError) else ""
    files = {}
    if drafted and (notice := drafted.notice):
        stem = f"notice-{page['month']}-{notice.stage}"
        files["mail"] = offer(f"{stem}.eml", notice.eml("", (), drafted.addresses))
        files["report"] = offer(f"{stem}.report.html", notice.report())
    return render_template(
        "web/chair/notice.html", **page, drafted=drafted, problem=problem, made=files
    )
