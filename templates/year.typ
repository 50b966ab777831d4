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

#let cells(row) = data.headings.zip(row.cells).map(((heading, cell)) => {
  let body = if heading in ("Time", "Status") { strong(cell) } else { cell }
  if row.cancelled and heading in ("Date", "Day", "Time", "Also") { body = strike(body) }
  body
})

// An old date has a line of its own under its test.
#let lines(row) = {
  let fill = if row.night { luma(243) }
  let own = cells(row).map(body => table.cell(fill: fill, body))
  if row.was == "" { return own }
  let was = text(0.9em, emph("Was " + row.was))
  own + (table.cell(colspan: data.headings.len(), fill: fill, stroke: (top: none), inset: (top: 0em), was),)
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
  box(stroke: 1pt, inset: 0.45em, radius: 2pt, baseline: 0.45em, strong(data.standing))
  h(0.8em)
  soft(data.revised + ".")
  let is-long(index) = data.rows.any(row => row.cells.at(index).len() > 20)
  let widths = range(data.headings.len()).map(index => if is-long(index) { 1fr } else { auto })
  if data.headings.len() > 0 {
    table(
      columns: if 1fr in widths { widths } else { widths.slice(0, -1) + (1fr,) },
      inset: 0.42em,
      stroke: (x, y) => (bottom: if y == 0 { 1pt } else { 0.4pt + gray }),
      table.header(..data.headings.map(strong)),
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
