// How widely used packages name their keywords. It lets kwfix judge a call whose package is not installed.
import { wordSet } from "../../util/collections.js";

/** By import name, the packages whose keywords are plain parameters. */
const PLAIN_PACKAGES = wordSet(`
  aiohttp airflow alembic anthropic arrow astropy attr attrs bokeh boto3 botocore catboost celery click cryptography cv2
  dask datasets dateutil discord django docker fastapi flask flask_sqlalchemy folium geopandas gradio grpc h5py httpx
  hypothesis jax jinja2 joblib jwt kafka keras kubernetes lightgbm lightning loguru lxml marshmallow matplotlib mock
  networkx nltk numba numpy openai openpyxl pandas paramiko peewee pendulum PIL playwright plotly polars psutil psycopg
  psycopg2 pyarrow pydantic pygame pylab pymongo pymysql pyspark pytest redis requests rest_framework rich scipy scrapy
  seaborn selenium serial setuptools shapely skimage sklearn spacy sqlalchemy starlette statsmodels streamlit sympy
  tabulate tenacity tensorflow torch torchvision tornado tqdm transformers typer urllib3 uvicorn werkzeug xarray xgboost
  yaml`);

/** The callees, in those packages and the standard library, whose keywords are data: columns, XML attributes, a query. */
const TAKING_DATA = wordSet(`
  add_edge add_edges_from add_header add_node add_nodes_from agg aggregate assign assign_attrs assign_coords attributes
  ChainMap Counter defaultdict DiGraph E Element Graph Headers isel jsonify loc MultiDict MultiDiGraph MultiGraph
  OrderedDict QueryParams Row savez savez_compressed sel SubElement subtract update url_for UserDict with_columns
  CaseInsensitiveDict WeakValueDictionary include_query_params replace_query_params`);

/** The callees, of any package, whose keywords become attributes, a template's variables or a model's fields. */
const MAKING_NAMES = wordSet(`
  AsyncMock MagicMock Mock Namespace NonCallableMock PropertyMock SimpleNamespace _replace annotate configure_mock exclude
  filter filter_by format get_or_create patch render render_string render_template render_template_string safe_substitute
  dictConfig TemplateResponse set_defaults set_params substitute update_or_create Enum Flag IntEnum IntFlag StrEnum type`);

/** The methods whose name alone tells the package, as in `frame.groupby(...)` on a parameter. */
const TYPICAL_METHODS: Readonly<Record<string, string>> = {
  pandas: `drop_duplicates dropna ewm fillna groupby interpolate melt nlargest pct_change pivot pivot_table reindex resample
    reset_index rolling set_index sort_index sort_values to_csv to_dict to_excel to_html to_json to_markdown to_numpy
    to_parquet to_sql unstack value_counts`,
  matplotlib: `add_subplot axhline axvline barh boxplot colorbar contour contourf errorbar fill_between hist imshow legend
    pcolormesh plot savefig scatter set_title set_xlabel set_xticklabels set_ylabel set_yticklabels subplots_adjust
    suptitle tick_params tight_layout`,
  django:
    "add_error as_view bulk_create bulk_update create_user refresh_from_db select_for_update set_cookie values_list",
  flask: "add_url_rule register_blueprint route test_client",
  sqlalchemy: "create_all execution_options with_for_update",
  pydantic: "model_copy model_dump model_dump_json model_validate",
  celery: "apply_async send_task",
  torch: "backward load_state_dict zero_grad",
  transformers: "from_pretrained",
};

const PACKAGE_BY_METHOD = new Map(
  Object.entries(TYPICAL_METHODS).flatMap(([name, methods]) => [...wordSet(methods)].map((it) => [it, name] as const)),
);

// matplotlib's, which the packages that draw with it hand on.
const PLOTTING = `edgecolor facecolor figsize fontsize fontstyle fontweight labelsize linestyle linewidth markersize ncols nrows
  sharex sharey zorder`;

/** By package, the keywords whose words are run together. pandas has `chunksize`, but requests `chunk_size`. */
const RUN_TOGETHER: Readonly<Record<string, string>> = {
  astropy: "keepdims ncols nrows",
  bokeh: "ncols nrows",
  dask: "chunksize inplace keepdims",
  dateutil: "dayfirst",
  geopandas: `${PLOTTING} chunksize inplace`,
  matplotlib: PLOTTING,
  numpy: "inplace keepdims linewidth skiprows usecols",
  pandas: `${PLOTTING} chunksize dayfirst inplace keepdims skiprows usecols`,
  pylab: PLOTTING,
  scipy: "keepdims",
  seaborn: PLOTTING,
  sklearn: "fontsize",
  statsmodels: `${PLOTTING} inplace`,
  tabulate: "tablefmt",
  torch: "inplace keepdim",
  torchvision: "inplace",
  tqdm: "ncols nrows",
  urllib3: "maxsize",
  xarray: `${PLOTTING} keepdims`,
};

const CAMEL_CASE_PACKAGES: readonly string[] = ["cv2", "pyspark"];

const DATA_PREFIXES: readonly string[] = "data- aria- hx- ng- v- x- xml: xmlns: xlink:".split(" ");
const HEADERS = wordSet(`
  accept-charset accept-encoding accept-language cache-control content-disposition content-encoding content-language
  content-length content-type http-equiv if-match if-modified-since if-none-match last-modified reply-to set-cookie
  user-agent`);

export function hasPlainKeywords(packageName: string): boolean {
  return PLAIN_PACKAGES.has(packageName);
}

export function takesData(callee: string): boolean {
  return TAKING_DATA.has(callee);
}

export function makesNames(callee: string): boolean {
  return MAKING_NAMES.has(callee);
}

export function packageWithMethod(method: string): string | undefined {
  return PACKAGE_BY_METHOD.get(method);
}

/** `linewidth` for `line_width` in matplotlib, and `inferSchema` for `infer_schema` in pyspark. */
export function spellingIn(packageName: string, name: string): string {
  if (CAMEL_CASE_PACKAGES.includes(packageName)) {
    return name.replace(/(?<=[a-z])_([a-z])/g, (_, initial: string) => initial.toUpperCase());
  }
  const joined = name.replaceAll("_", "");
  return wordSet(RUN_TOGETHER[packageName] ?? "").has(joined) ? joined : name;
}

/** An attribute of HTML or XML, or a header, which starts with a capital if it is not a usual one. */
export function looksLikeData(key: string): boolean {
  return (
    DATA_PREFIXES.some((prefix) => key.startsWith(prefix)) || HEADERS.has(key) || /^[A-Z][A-Za-z]*-[A-Z]/.test(key)
  );
}
