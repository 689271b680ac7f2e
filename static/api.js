// Show the API's schema as a page on which it can be tried.
const container = document.getElementById("api");
SwaggerUIBundle({ domNode: container, url: container.dataset.url, validatorUrl: null });
