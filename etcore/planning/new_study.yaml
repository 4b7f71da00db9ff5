# The comments of a new study's config, and what `etcore init` says of it.
top:
  en: Written by 'etcore init'. Every key is in etcore's docs/config.md. Paths start at the study's folder.
  es: Escrito por 'etcore init'. Cada clave está en docs/config.md de etcore. Las rutas parten de la carpeta del estudio.
name:
  en: the folder within results/
  es: la carpeta dentro de results/
period:
  en: both days included
  es: ambos días incluidos
box:
  en: west, south, east, north; only this is mapped
  es: oeste, sur, este, norte; solo esto se mapea
grid:
  en: cells of about {cell} m
  es: celdas de unos {cell} m
own_grid:
  en: Without a 'grid', the cells are Landsat's own, of 30 m.
  es: Sin 'grid', las celdas son las de Landsat, de 30 m.
air:
  en: daily weather and rain from NASA POWER
  es: meteorología y lluvia diarias de NASA POWER
terrain:
  en: the Copernicus DEM, to bring the air to each cell's height
  es: el DEM de Copernicus, para llevar el aire a la altura de cada celda
land_cover:
  en: ESA WorldCover, which tells the model crops from forest
  es: ESA WorldCover, con el que el modelo distingue los cultivos del bosque
farmed:
  en: the polygons are crops, orchards or sown pasture; set false for a basin, a forest or rangeland
  es: los polígonos son cultivos, frutales o pasturas sembradas; ponga false para una cuenca, un bosque o un pastizal
model:
  en: the recommended model
  es: el modelo recomendado
polygons:
  en: each gets its own totals
  es: cada uno tiene sus totales
lead_in:
  en: earlier days, for the soil's water; fewer are quicker, and irrigation is then less sure
  es: días previos, para el agua del suelo; con menos es más rápido, y el riego menos seguro
daily_maps:
  en: whether each gap-free day is written as a map
  es: si se escribe un mapa de cada día, sin huecos
language:
  en: "of the report: en or es"
  es: "del informe: en o es"
fields:
  en: "Fields: {fields}, with a median of {ha} ha."
  es: "Lotes: {fields}, con una mediana de {ha} ha."
sizes:
  en: "Sizes: {least} to {most} ha, and {all} ha in all."
  es: "Superficies: de {least} a {most} ha, y {all} ha en total."
place:
  en: "Place: {place}. If your fields are elsewhere, the file has latitude before longitude, or needs --crs."
  es: "Lugar: {place}. Si sus lotes están en otra parte, el archivo pone la latitud antes que la longitud, o requiere --crs."
stray:
  en: "{km} km from the rest, at {place}: {names}"
  es: "a {km} km del resto, en {place}: {names}"
groups:
  en: "the polygons lie in {count} groups far apart ({strays}). Remove any that is a mistake. A study for each group keeps the cells small and the downloads few: add {boxes}"
  es: "los polígonos forman {count} grupos distantes ({strays}). Quite los que sean un error. Un estudio por grupo mantiene las celdas pequeñas y las descargas breves: agregue {boxes}"
far_apart:
  en: "warning: {far_apart}"
  es: "aviso: {far_apart}"
area:
  en: "Area: {km2} km², in cells of {cell} m."
  es: "Área: {km2} km², en celdas de {cell} m."
both:
  en: "Satellites: Landsat and Sentinel-2, since the area is small. They need no login."
  es: "Satélites: Landsat y Sentinel-2, porque el área es pequeña. No requieren cuenta."
landsat:
  en: "Satellite: Landsat, the finest for this area and these dates. It needs no login."
  es: "Satélite: Landsat, el de mayor detalle para esta área y estas fechas. No requiere cuenta."
modis:
  en: "Satellite: MODIS, every day, since the area is large. Its windows need no login."
  es: "Satélite: MODIS, todos los días, porque el área es grande. Sus recortes no requieren cuenta."
viirs:
  en: "Satellite: VIIRS, since MODIS ends in 2027. It NEEDS a free Earthdata login; a smaller area would not."
  es: "Satélite: VIIRS, porque MODIS termina en 2027. REQUIERE una cuenta gratuita de Earthdata; un área menor, no."
rest:
  en: "Weather: NASA POWER. Land: Copernicus DEM and WorldCover. Model: best, which also reads the {lead_in} days before."
  es: "Meteorología: NASA POWER. Terreno: DEM de Copernicus y WorldCover. Modelo: best, que lee también los {lead_in} días previos."
small_fields:
  en: "warning: most fields cover only a few cells, so their values are mixed with their neighbours'."
  es: "aviso: la mayoría de los lotes abarca pocas celdas, así que sus valores se mezclan con los de sus vecinos."
gap:
  en: "warning: MODIS from 26 June to November 2025 may need an Earthdata login; 'etcore check' names the days."
  es: "aviso: MODIS del 26 de junio a noviembre de 2025 puede requerir cuenta de Earthdata; 'etcore check' da los días."
future:
  en: "note: the period has not ended; 'etcore update' adds its days as they are published."
  es: "nota: el período no ha terminado; 'etcore update' agrega sus días a medida que se publican."
next:
  en: "Wrote {config}. Run 'etcore run' in {folder}."
  es: "Se escribió {config}. Ejecute 'etcore run' en {folder}."
