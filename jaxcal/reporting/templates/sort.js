// Makes each column's heading a button that sorts its table.
for (const table of document.querySelectorAll("table.sorts")) {
  const headings = [...table.tHead.rows[0].cells];
  const body = table.tBodies[0];
  const inWords = new Intl.Collator(undefined, { numeric: true });
  headings.forEach((heading, column) => {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    heading.addEventListener("click", () => {
      const sign = heading.ariaSort === "ascending" ? -1 : 1;
      const isNumber = heading.classList.contains("number");
      const entries = [...body.rows].map((row) => {
        const text = row.cells[column].textContent;
        return { row, text, value: isNumber ? parseFloat(text.replaceAll(",", "")) : NaN };
      });
      entries.sort((a, b) => {
        if (!a.text || !b.text) return !a.text - !b.text; // empty cells stay last
        const difference = a.value - b.value;
        return sign * (Number.isNaN(difference) ? inWords.compare(a.text, b.text) : difference);
      });
      body.append(...entries.map((entry) => entry.row));
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    });
  });
}
