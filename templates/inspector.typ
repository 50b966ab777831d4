// A station's log for an inspector. Its data arrives as JSON, so no text in it is read as markup.
#let data = json(bytes(sys.inputs.data))
#let soft(body) = text(fill: rgb("#4a5462"), body)
#set document(title: data.title, date: none)
#set page(
  paper: "us-letter",
  margin: (x: 0.6in, top: 0.55in, bottom: 0.7in),
  footer: context text(8pt, soft[
    #data.title. #data.about #strong(data.label) #h(1fr)
    Page #counter(page).display("1 of 1", both: true)
  ]),
)
#set text(size: 9pt, hyphenate: false)
#set par(spacing: 0.6em, leading: 0.45em)

// The last cell of a struck row says who struck it, and stays readable.
#let cells(row) = row.cells.enumerate().map(((index, cell)) => {
  if row.struck and index < row.cells.len() - 1 { strike(cell) }
  else if row.alert { strong(cell) }
  else { cell }
})

#let lines(columns, headings, rows) = table(
  columns: columns,
  inset: (x: 0.4em, y: 0.33em),
  stroke: (x, y) => (bottom: if y == 0 { 0.7pt } else { 0.3pt + gray }),
  fill: (x, y) => if y > 0 and rows.at(y - 1).alert { luma(236) },
  table.header(..headings.map(name => soft(strong(name)))),
  ..rows.map(cells).flatten(),
)

// Each table's column widths, by how many columns it has.
#let widths = (
  "2": (auto, 1fr),
  "3": (1.35fr, 2fr, 1.8fr),
  "4": (1fr, 1.3fr, 1.7fr, 1.6fr),
  "6": (auto, auto, 0.7in, auto, auto, 1fr),
)

#let front(size) = {
  set text(size: size)
  text(2em, weight: "bold", data.title)
  parbreak()
  soft(data.about)
  if data.label != "" { block(stroke: 1pt, inset: 0.45em, strong(data.label)) }
  par(text(1.15em, strong(data.summary)))
  for section in data.sections {
    block(above: 1.3em, below: 0.45em, sticky: true, text(1.2em, weight: "bold", section.title))
    if section.rows.len() == 0 { par(section.empty) }
    else { lines(widths.at(str(section.headings.len())), section.headings, section.rows) }
  }
}

// The largest type in which page one fits. With too many exceptions for any, it runs on.
#context {
  let fits(size) = measure(block(width: 7.3in, front(size))).height <= 9.7in
  let size = (10pt, 9pt, 8pt, 7.5pt).find(fits)
  front(if size == none { 8pt } else { size })
}

#pagebreak()
#set text(size: 8pt)
#for sheet in data.sheets {
  block(above: 1.5em, breakable: sheet.rows.len() > 25, width: 100%, {
    block(sticky: true, width: 100%, stroke: (top: 1.2pt), inset: (top: 0.45em))[
      #text(1.2em, strong(sheet.title)) #h(0.6em) #soft(sheet.checks)
      #h(1fr) #text(1.2em, strong(upper(sheet.status)))
    ]
    if sheet.rows.len() > 0 {
      lines((1.6in, 0.65in, 0.45in, 1.15in, 1fr, 1.05fr), data.entry_headings, sheet.rows)
    }
    for finding in sheet.findings { par(finding) }
    par(emph(sheet.signature))
  })
}
