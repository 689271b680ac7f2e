const node = document.getElementById("api");
SwaggerUIBundle({ domNode: node, url: node.dataset.url, validatorUrl: null });
