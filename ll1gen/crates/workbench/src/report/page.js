// The theme switch and the rule filter.
(() => {
  "use strict";
  const root = document.documentElement;
  const theme = document.getElementById("theme");
  const filter = document.getElementById("filter");

  const isDark = () =>
    root.dataset.theme ? root.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  const nameOtherTheme = () => (theme.textContent = isDark() ? "Light" : "Dark");
  theme.addEventListener("click", () => {
    root.dataset.theme = isDark() ? "light" : "dark";
    nameOtherTheme();
  });
  nameOtherTheme();

  function applyFilter() {
    const wanted = filter.value.trim().toLowerCase();
    for (const part of document.querySelectorAll("section:not(#parse) [data-name]")) {
      part.hidden = !part.dataset.name.toLowerCase().includes(wanted);
    }
  }
  filter.addEventListener("input", applyFilter);
  // A link may lead to a rule that the filter hides.
  document.addEventListener("click", (event) => {
    if (filter.value && event.target.closest("main a")) {
      filter.value = "";
      applyFilter();
    }
  });
  document.addEventListener("keydown", (event) => {
    if (event.key === "/" && event.target !== filter && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      filter.focus();
    }
  });
})();
