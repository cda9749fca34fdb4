
// Swaps the fonts only when the new ones are ready, so that no other font flashes up.
async function replaceProof(proof) {
  const faces = fontFaces(proof);
  const loads = await Promise.allSettled(faces.map((face) => face.loaded));
  const refused = loads.flatMap(({ status }, index) => (status === "rejected" ? [refusal(proof, index)] : []));
  if (refused.length) return refused;
  const place = [scrollX, scrollY];
  document.fonts.clear();
  faces.forEach((face) => document.fonts.add(face));
  DATA = proof;
  show();
  scrollTo(...place);
  return [];
}

// The server holds each request until the source has been built again.
async function follow(version) {
  for (;;) {
    let news;
    try {
      news = await (await fetch(`/next/${version}`)).json();
    } catch {
      showErrors("This page no longer follows the source.", ["punchcut proof --watch has stopped."]);
      version = 0;
      await new Promise((resume) => setTimeout(resume, 1000));
      continue;
    }
    version = news.version;
    const errors = [...news.errors, ...(news.proof ? await replaceProof(news.proof) : [])];
    if (errors.length) {
      showErrors(DATA.fonts.length ? "The last save has errors. This is the font from before it." : "The source has errors.", errors);
    } else {
      showErrors("The font is shown only in part, because of these errors.", DATA.errors);
    }
  }
}

