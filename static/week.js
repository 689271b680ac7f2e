// Fetches the notice of a coming shortage, for a day's page that did not wait for it.
const place = document.getElementById("coming-shortage");
fetch(place.dataset.url).then(async (response) => {
  if (response.ok && !response.redirected) place.outerHTML = await response.text();
});
