// The look of every PDF. `meta` is defined before this file, and the pages follow it.
#let ink = rgb("#17405e")
#let is-book = meta.kind == "book"

#set document(title: meta.title, author: meta.publisher, date: datetime(..meta.date))
#set text(font: ("Libertinus Serif", "DejaVu Sans"), size: 10.5pt, lang: "pt", region: "BR")
#set par(justify: true, leading: 0.62em, spacing: 0.95em)
#set list(indent: 0.6em, spacing: 0.75em)
#set enum(indent: 0.6em, spacing: 0.75em)
#set terms(separator: [: ], hanging-indent: 1.2em, spacing: 0.75em)
#set page(paper: "a4", margin: (x: 2.4cm, top: 2.5cm, bottom: 2.6cm),
  header: context if here().page() > 1 {
    let chapters = query(heading.where(level: 1)).filter(it => it.location().page() <= here().page())
    text(8pt, fill: luma(70))[#meta.series #h(1fr) #if is-book and chapters != () { chapters.last().body } else { meta.title }]
  },
  footer: context text(8pt, fill: luma(70))[#meta.footer #h(1fr) #counter(page).display("1 / 1", both: true)],
)
#show list: set par(justify: false)
#show link: set text(fill: ink)
// Portuguese repeats a hyphen after a line break, which would spoil an address or a code.
#show regex("https?://\\S+"): set text(lang: "en", hyphenate: false)
#let code-type(body) = text(0.82em, font: "DejaVu Sans Mono", lang: "en", hyphenate: false, body)
#show regex("[0-9A-F]{4}-[0-9A-F]{4}-[0-9A-F]{4}"): it => box(code-type(it))
// The room for this PDF's own code, with each letter that it may need. `original.py` finds it by its colour.
#let code-blank = code-type(box(width: 14 * 0.602em, box(width: 18 * 0.602em, align(left, text(
  fill: rgb(1, 2, 3), weight: "regular", style: "normal", dir: ltr, "0123456789ABCDEF-",
)))))
#show meta.stand-in: code-blank
#show heading: set text(fill: ink, hyphenate: false)
#show heading: set par(justify: false)
#show heading: set block(above: 1.5em, below: 0.8em)
#show heading.where(level: 1): set text(if is-book { 19pt } else { 13pt })
#show heading.where(level: 2): set text(if is-book { 13pt } else { 11pt })
#show heading.where(level: 3): set text(11pt)
#show raw: set text(font: ("DejaVu Sans Mono", "DejaVu Sans"), hyphenate: false)
#show raw.where(block: true): it => block(fill: luma(244), inset: 7pt, width: 100%, breakable: it.lines.len() > 15, it)
#show figure: set block(breakable: true)
#show figure.caption: it => block(sticky: true, width: 100%, align(left, text(9.5pt, weight: "bold", it.body)))
#set figure(numbering: none, gap: 0.6em)
#set figure.caption(position: top)

#let anchor(name) = [#metadata(none)#label(name)]
// A link to a page that is not in this PDF stays as text. In a note's PDF it is plain text, with no break in its
// kerning, as it is when the note is run alone: `verify` makes it again that way.
#let go-to(name, body) = if not is-book { body } else {
  context if query(label(name)).len() > 0 { link(label(name), body) } else { body }
}
#let code(name) = name.split(".").map(raw).join(raw(".") + h(0pt))
#let source(body) = block(above: 0.6em, width: 100%, align(left, text(8.5pt, fill: luma(60), body)))
#let lead-in(body) = block(sticky: true, width: 100%, par(body))
#let reference(body) = block(breakable: false, { set par(justify: false); body })

#let rule() = block(above: 1.2em, below: 1.2em, line(length: 100%, stroke: 0.4pt + luma(150)))
#let endnote(mark, body) = block(text(9pt, grid(columns: (1.4em, 1fr), super(mark), body)))
#let picture(data, alt, width, side) = {
  let shown = image(data, alt: alt, width: width)
  if side == none { box(shown) } else { block(width: 100%, align(side, shown)) }
}

// A note's own title is on its cover.
#let section(depth, opens, title, anchors) = {
  if is-book and opens { pagebreak(weak: true) }
  if is-book or not opens { heading(level: calc.max(1, depth + int(is-book)), title) }
  anchors
}

#let notice(title, body) = block(
  width: 100%, inset: 9pt, fill: rgb("#fbf3e6"), stroke: (left: 2pt + rgb("#c8791e")),
  block(sticky: true, strong(title)) + body,
)

// A line to write on above each of its paragraphs.
#let signature(..lines) = block(breakable: false, above: 2.2cm, below: 1.2cm, grid(
  columns: (1fr, 1fr), column-gutter: 1.5cm, align: center, inset: (top: 5pt), stroke: (top: 0.5pt),
  ..lines.pos().map(it => { set par(justify: false); text(9.5pt, hyphenate: false, it) }),
))

// A formula wider than the line is set smaller, so that none of it falls off the page.
#let formula(number, alt, body, anchors) = block(breakable: false, width: 100%, {
  anchors
  layout(page => {
    let room = page.width - if number != none { 4 * text.size } else { 0pt }
    let width = measure(math.equation(block: true, body.body)).width
    set text(text.size * (room / width)) if width > room
    math.equation(block: true, alt: alt, numbering: if number != none { _ => [(#number)] }, body.body)
  })
})

#let chart(caption, picture, note) = block(breakable: false, above: 1.4em, below: 1.4em, {
  figure(picture, caption: caption)
  note
})

// A short table stays on one page. A longer one runs on, with its header repeated, so that no page is left half empty.
#let data(caption, lines, widths, aligns, head, cells, note) = block(above: 1.4em, below: 1.4em, width: 100%, breakable: lines > 16, {
  let total = widths.sum()
  let grid = {
    set text(9pt * calc.min(1, 100 / total), hyphenate: false, number-width: "tabular")
    set par(justify: false, leading: 0.45em)
    table(
      columns: widths.map(width => width * 1fr),
      align: (x, y) => aligns.at(x) + if y == 0 and head != () { bottom } else { top },
      inset: (x: 4pt, y: 3.4pt),
      stroke: (_, y) => (bottom: if y == 0 { 0.6pt + ink } else { 0.3pt + luma(205) }, top: if y == 0 { 0.9pt + ink }),
      ..if head != () { (table.header(..head.map(((x, y, it)) => table.cell(colspan: x, rowspan: y, strong(it)))),) },
      ..cells.map(((x, y, it)) => table.cell(colspan: x, rowspan: y, breakable: y > 1, it)),
    )
  }
  figure(grid, caption: caption, kind: table)
  source(note)
})

#let cover = {
  set par(justify: false)
  let series = text(11pt, fill: ink, smallcaps(meta.series))
  if is-book { v(5cm) } else if not meta.own-title { series; v(0.1em) }
  show title: set text(if is-book { 32pt } else { 22pt }, fill: ink, hyphenate: false)
  title()
  if is-book { text(14pt)[Taxas de desconto da infraestrutura brasileira, \ em cálculos que podem ser refeitos]; v(2cm) }
  if meta.filing != () { block(below: 1em, text(12pt, hyphenate: false, meta.filing.join(linebreak()))) }
  if meta.own-title { block(above: 1.6em, below: 0.6em, series) }
  block(width: 100%, inset: (y: 8pt), stroke: (y: 0.6pt + ink), text(9.5pt, meta.cover.join(linebreak())))
  if is-book { pagebreak() }
  if meta.kind != "comparison" {
    set text(9.5pt)
    show outline.entry.where(level: 1): set text(weight: if is-book { "bold" } else { "regular" })
    show outline.entry.where(level: 1): set block(above: if is-book { 1.1em } else { 0.6em })
    outline(title: [Sumário], depth: 1 + int(is-book), indent: 1.2em)
    if is-book { pagebreak() } else { v(0.8em) }
  }
}

// The space under it keeps the foot of the last page free for a visible signature.
#let colophon = block(above: 1.6em, breakable: false, stroke: (top: 0.4pt + luma(150)), inset: (top: 6pt, bottom: 1.8cm), text(8pt, meta.colophon))

#cover
