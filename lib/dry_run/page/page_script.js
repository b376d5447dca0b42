// Filters the templates by what is typed, and unfolds whatever a link leads to. All else works without a script.

const search = document.querySelector("#search");

function filterTemplates() {
  const words = search.value.toLowerCase().split(/\s+/);
  for (const template of document.querySelectorAll(".template")) {
    const searched = template.querySelectorAll(":scope > summary, .versions > div:not(.posted)");
    const text = Array.from(searched, (part) => part.textContent).join(" ").toLowerCase();
    template.hidden = !words.every((word) => text.includes(word));
  }
  const found = document.querySelectorAll(".template:not([hidden])").length;
  document.querySelector("#found").textContent = `${found} found`;
  for (const group of document.querySelectorAll(".namespace")) {
    const shown = group.querySelectorAll(".template:not([hidden])").length;
    group.hidden = shown === 0;
    group.querySelector(":scope > summary .muted").textContent = shown;
    group.open = search.value.trim() !== "" || group.matches(".changed");
  }
}

function unfoldTarget() {
  const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
  if (!target?.matches("details")) return;
  if (target.closest("[hidden]")) {
    search.value = "";
    filterTemplates();
  }
  for (let fold = target; fold; fold = fold.parentElement.closest("details")) fold.open = true;
  target.scrollIntoView();
}

search.addEventListener("input", filterTemplates);
addEventListener("hashchange", unfoldTarget);
unfoldTarget();
