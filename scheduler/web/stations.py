"""The chief operator's pages."""

from flask import Blueprint, abort

from scheduler.web.answers import Answer

pages = Blueprint("stations", __name__, url_prefix="/stations")


@pages.get("/")
def home() -> Answer:
    abort(404)
