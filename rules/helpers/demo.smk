def demo_sites():
    """Only what the synthetic records depend on."""
    keys = {"name", "latitude", "longitude", "path", "reference"}
    return [
        site.model_dump(mode="json", include=keys)
        for site in GROUND.values()
        if site.path.is_relative_to(DEMO_GRANULES)
    ]
