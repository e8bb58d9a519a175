// Runs first in a written file. If it runs at all, scripts are allowed, so it looks at what else the page needs.
const notice = document.getElementById("blocked"), lacking = []
try {
  new Function("") // Bokeh formats its axes in this way
} catch {
  lacking.push("script-src 'unsafe-eval'")
}
if (getComputedStyle(notice).paddingTop == "0px") lacking.push("style-src 'unsafe-inline'")
if (lacking.length) notice.firstElementChild.textContent = `This site's content security policy lacks ${lacking.join(" and ")}, which the plots need.`
else notice.remove()
Object.assign(notice.style, {position: "sticky", top: 0, zIndex: 999, padding: "1em", color: "#000", background: "#ffe9a8"})
