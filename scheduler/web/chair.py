"""The committee chair's pages."""

from flask import Blueprint, abort

from scheduler.web.answers import Answer

pages = Blueprint("chair", __name__, url_prefix="/chair")


@pages.get("/")
def home() -> Answer:
    abort(404)
