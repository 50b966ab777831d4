"""The browser pages of ``easplan open``. A page parses, calls one job, and shows the result.

``server``    binds to loopback and runs the app
``app``       the Flask app, and the list of its blueprints
``guards``    the key, the Host and Origin checks, and the content security policy
``fence``     keeps every page inside the folder, and away from ports and other programs
``folder``    the folder's paths; refuses to overwrite a file that changed or is open in Excel
``forms``     what was typed in a form
``uploads``   files dropped on a page
``work``      long work, with a progress bar
``answers``   what a view returns: a message after a change, a download, a whole document
``problems``  error pages; ``wording`` fits a command's advice to a page

``chair``, ``stations`` and ``originator`` hold the three users' pages. Their templates are in
``templates/web``: see ``layout.html``, ``parts.html`` and ``static/pages.js``.
"""
