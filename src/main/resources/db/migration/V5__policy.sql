-- One row. Every change of a rule locks it and raises the generation.
create table policy (
    generation bigint not null
);
insert into policy values (0);

create table policy_setting (
    key   text primary key,
    value text not null
);

create table policy_rule (
    kind       text not null,
    spec       text collate "C" not null,
    reason     text not null,
    created_by text not null,
    created_at timestamptz not null,
    primary key (kind, spec)
);

-- Who downloaded what. It has no foreign keys, so that it outlives packages, accounts and tokens.
create table exposure (
    package   text collate "C" not null,
    version   text collate "C" not null,
    -- Empty for an anonymous caller.
    account   text collate "C" not null,
    -- The token's public key; empty when none was used.
    token     text collate "C" not null,
    address   text collate "C" not null,
    first_at  timestamptz not null,
    last_at   timestamptz not null,
    downloads bigint not null,
    primary key (package, version, account, token, address)
);
