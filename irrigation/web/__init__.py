"""What every page and route shares: addresses, error pages, language, headers, fields, paging, charts and downloads."""
