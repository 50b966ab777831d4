// The printed schedule. Its data arrives as JSON, so no text in it is read as markup.
#let data = json(bytes(sys.inputs.data))
#let soft(body) = text(fill: rgb("#525d6b"), body)
#let accent = rgb("#0b5394")
#set document(title: data.title + ": " + data.area, date: none)
#set page(paper: "us-letter", margin: 0.6in, footer: context {
  let pages = counter(page).final().first()
  if pages > 1 {
    text(8pt, soft[#data.area. #data.revised. #h(1fr) Page #counter(page).display() of #pages])
  }
})

// A test's row, and under it a line for its status, its old date and its note.
#let lines(row) = {
  let fill = if row.night { luma(243) }
  let cells = data.columns.map(column => {
    let (heading, body) = (data.headings.at(column), row.cells.at(column))
    if heading in ("Date", "Time") { body = strong(body) }
    if row.cancelled and heading in ("Date", "Day", "Time", "Also") { body = strike(body) }
    table.cell(fill: fill, body)
  })
  let remarks = ()
  if row.cancelled { remarks.push(strong("Canceled.")) }
  if row.was != "" { remarks.push([*Moved.* Was #row.was.]) }
  if row.note != "" { remarks.push(row.note) }
  if remarks.len() > 0 {
    let span = data.columns.len()
    cells.push(table.cell(colspan: span, fill: fill, inset: (top: 0.1em), remarks.join(" ")))
  }
  cells + (table.hline(stroke: 0.4pt + gray),)
}

#let sheet(size) = {
  set text(size: size, hyphenate: false)
  set par(spacing: 0.8em, leading: 0.55em)
  let section(name) = block(
    above: 1.2em, below: 0.6em, sticky: true, text(1.15em, weight: "bold", fill: accent, name),
  )
  text(1.9em, weight: "bold", data.title)
  parbreak()
  soft(data.area + ": " + data.places)
  parbreak()
  grid(
    columns: 2, column-gutter: 0.8em, align: horizon,
    box(stroke: 1pt, inset: 0.45em, radius: 2pt, strong(data.standing)),
    soft(data.revised + "."),
  )
  let is-long(column) = data.rows.any(row => row.cells.at(column).len() > 20)
  let widths = data.columns.map(column => if is-long(column) { 1fr } else { auto })
  if data.rows.len() > 0 {
    table(
      columns: if 1fr in widths { widths } else { widths.slice(0, -1) + (1fr,) },
      inset: 0.42em,
      stroke: (x, y) => if y == 0 { (bottom: 1pt) },
      table.header(..data.columns.map(column => strong(data.headings.at(column)))),
      ..data.rows.map(lines).flatten(),
    )
  }
  if data.absent != "" { par(strong(data.absent)) }
  soft(data.key)
  if data.caution != "" {
    block(stroke: (left: 2pt), inset: (left: 0.6em, y: 0.2em))[*Caution.* #data.caution]
  }
  if data.changes.len() > 0 {
    section("What changed")
    list(..data.changes.map(change => [#change.text #soft("(Revised " + change.on + ")")]))
  }
  if data.exceptions.len() > 0 {
    section("Declared exceptions")
    list(..data.exceptions)
  }
  section("The rules in brief")
  list(..data.rules.map(rule => [#rule.at(0) #soft("(" + rule.at(1) + ")")]))
  section("Header settings for the originator")
  let long-labels = data.header.any(pair => pair.at(0).len() > 50)
  grid(
    columns: (if long-labels { 40% } else { auto }, 1fr), column-gutter: 1.2em, row-gutter: 0.55em,
    ..data.header.map(pair => (soft(pair.at(0)), pair.at(1))).flatten(),
  )
  if data.script != "" {
    section("Script")
    [#data.script #soft("(" + data.script_cite + ")")]
  }
  block(above: 1.5em, soft(data.footer))
}

// The largest readable type in which everything fits one page; else as many pages as it takes.
#context {
  let room = (width: page.width - 1.2in, height: page.height - 1.2in)
  let fits(size) = measure(block(width: room.width, sheet(size))).height <= room.height
  let size = (11pt, 10pt, 9pt, 8pt, 7.5pt).find(fits)
  sheet(if size == none { 9pt } else { size })
}
