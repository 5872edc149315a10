// Streamlit changes theme without running the page again, which would leave charts in the other theme's ink.

let reported;

export default function ({ data, setTriggerValue }) {
  const timer = setTimeout(() => {
    const [red, green, blue] = getComputedStyle(document.querySelector(".stApp")).backgroundColor.match(/\d+/g).map(Number);
    const dark = red + green + blue < 384;
    if (dark !== data.dark && dark !== reported) setTriggerValue("theme", dark ? "dark" : "light");
    reported = dark;
  }, 100);
  return () => clearTimeout(timer);
}
