create table download (
    package_id bigint not null references package on delete cascade,
    day        date not null,
    version    text collate "C" not null,
    count      bigint not null,
    primary key (package_id, day, version)
);
create index on download (day);

-- The sum of each package's downloads over the 30 days up to download_window.last_day.
create table download_month (
    package_id bigint primary key references package on delete cascade,
    count      bigint not null
);

-- One row. Whoever writes counts locks it first.
create table download_window (
    last_day date not null
);
insert into download_window values ('1970-01-01');

-- The search index. It is derived from package_summary, by following the change log.
-- "Folded" text has neither case nor accents.
create table search_entry (
    package_id    bigint primary key references package on delete cascade,
    quality       double precision not null,
    size          bigint not null,
    released_at   timestamptz not null,
    -- released_at in days since 1970, which is cheaper to compute with.
    released_day  integer not null,
    version_count integer not null,
    hosted        boolean not null,
    deprecated    boolean not null,
    name          text collate "C" not null,
    -- The folded name's words, with a space on either side of each.
    name_words    text collate "C" not null,
    -- The folded name, description, author and keywords, one to a line.
    text          text not null,
    keywords      text[] collate "C" not null,
    maintainers   text[] collate "C" not null,
    author_words  text collate "C" not null,
    -- Major, minor and patch.
    version       numeric[] not null,
    -- Stands in for trigrams where a word has none. See Fragments.
    fragments     smallint[] not null,
    description   text
);
create index on search_entry (name);
create index on search_entry using gin (fragments);
create index on search_entry using gin (keywords);
create index on search_entry using gin (maintainers);

-- A search leaves these out, which is cheaper than to look up every package that it finds.
create index package_private on package (id) where not world_readable;

-- What each package's latest version depends on.
create table dependency (
    package_id bigint not null references search_entry on delete cascade,
    name       text collate "C" not null,
    kind       text not null,
    range      text not null
);
create index on dependency (package_id);
create index on dependency (name, package_id);

-- One row: how far the index has followed the change log. Its writer locks it first.
create table search_progress (
    seq bigint not null
);
insert into search_progress values (0);

-- Trigrams only make a search faster, so a database that refuses them is still good.
do $$
begin
    create extension if not exists pg_trgm;
    execute format(
        'create index search_entry_trigrams on search_entry using gin (text %s.gin_trgm_ops)',
        (select extnamespace::regnamespace from pg_extension where extname = 'pg_trgm'));
exception when others then
    raise warning 'Search will be slower, as pg_trgm cannot be used: %', sqlerrm;
end
$$;
