-- Format 1 of store.duckdb. docs/store.md describes every column.
create table store_info (key varchar not null, value varchar not null);

create table loads (
    load_id integer not null,
    path varchar not null,
    sha256 varchar not null,
    bytes bigint not null,
    reader varchar not null,
    options varchar not null,
    imported_at timestamp not null,
    report varchar not null,
    content_sha256 varchar not null
);

create table series (
    series_key integer not null,
    series_id varchar not null,
    load_id integer not null,
    location_id integer not null,
    indicator varchar not null,
    variant varchar not null,
    process varchar not null,
    method varchar,
    source varchar not null,
    edition integer,
    catalog varchar,
    concept varchar,
    reliability varchar,
    status varchar,
    is_adjusted boolean not null,
    subgroup varchar,
    category varchar,
    partner_location_id integer,
    note varchar
);

create table observations (
    series_key integer not null,
    time_start double not null,
    time_span double not null,
    sex varchar not null,
    age_start smallint,
    age_span smallint,
    is_age_unknown boolean not null,
    value double not null,
    lower double,
    upper double,
    standard_error double,
    denominator double,
    collected_at double,
    trajectory integer,
    source_row integer not null
);

create table standards (
    load_id integer not null,
    standard varchar not null,
    family varchar,
    location_id integer,
    partner_location_id integer,
    sex varchar,
    level double,
    age smallint,
    term varchar,
    value double,
    label varchar,
    source_row integer not null
);

create table locations (
    load_id integer not null,
    location_id integer not null,
    name varchar not null,
    iso3 varchar,
    iso2 varchar,
    kind varchar not null,
    parent_id integer,
    source_row integer not null
);

create table location_members (
    load_id integer not null,
    group_id integer not null,
    location_id integer not null,
    source_row integer not null
);
