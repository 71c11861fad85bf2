//! What a column's name suggests. A name alone decides little: callers also look at the values.

/// A column's name as lower-case words, split at marks, digits and capitals.
pub(super) struct Name(Vec<String>);

/// Which end of a pair a column holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Client,
    Site,
    /// Where a route starts, which is usually but not always at the client.
    Origin,
    Destination,
}

const LATITUDE: &str = "lat lats latitude latitudes latitud latitudine breitengrad intptlat";
const LONGITUDE: &str = "lon lons lng long longitude longitudes longitud longitudine \
    längengrad laengengrad intptlon intptlong";
const AXIS: &str = "x y z easting northing east north coord coordinate xcoord ycoord";
const IDENTIFIER: &str = "id ids uid uuid guid fid gid oid objectid geoid identifier pk rowid \
    rownames rowname rownum rownumber idx sku isbn ssn phone telephone fips";
const POSTAL: &str = "zip zipcode zcta postcode postal postalcode plz postleitzahl pincode cep";
/// An identifier only if no value repeats: `number` may be that of rooms.
const SERIAL: &str = "no nr num number nummer numero número code key serial sno";
const ROW: &str = "index row unnamed record obs observation case";
const TIME: &str = "t time timestamp step second minute hour day week month year age date period \
    position pos km depth";
const WEIGHT: &str = "weight weights wt wgt fnlwgt population pop demand count counts freq frequency \
    households inhabitants residents people persons customers patients students orders quantity \
    qty einwohner gewicht bedarf nachfrage habitants poblacion población peso poids demanda";
const CATEGORY: &str = "class label group grp category cat type kind sex gender cluster region \
    district segment species target status code race ethnicity digit gruppe grupo";
const COST: &str = "dist distance distances time minutes minute min mins duration seconds secs sec \
    hours hrs km kilometers kilometres miles meters metres cost costs impedance minuten dauer \
    entfernung distanz zeit kosten distancia tiempo minutos durée duree temps";
const CLIENT: &str =
    "client customer patient student pupil zone tract household resident kunde cliente";
const SITE: &str = "site facility store shop clinic hospital school depot warehouse center centre \
    candidate station plant hub branch standort filiale lager";
const ORIGIN: &str = "origin origins orig from source src start input von origen origem origine";
const DESTINATION: &str = "destination destinations dest dst to target end nach ziel destino";
const TITLE: &str = "name names title label nom nombre nome place city town";
/// Words that end in "id" and name a quantity.
const NOT_IDENTIFIERS: &str = "acid grid humid lipid liquid solid valid paid fluid rapid mid bid aid \
    thyroid centroid covid hybrid arid kid";

impl Name {
    pub fn of(name: &str) -> Self {
        let mut words = vec![String::new()];
        let mut last = ' ';
        for c in name.chars() {
            if !c.is_alphabetic() || (c.is_uppercase() && last.is_lowercase()) {
                words.push(String::new());
            }
            if let (true, Some(word)) = (c.is_alphabetic(), words.last_mut()) {
                word.extend(c.to_lowercase());
            }
            last = c;
        }
        words.retain(|word| !word.is_empty());
        Self(words)
    }

    /// Its first word. `Store_1` and `Store B` share theirs.
    pub fn stem(&self) -> Option<&str> {
        self.0.first().map(String::as_str)
    }

    pub fn is_latitude(&self) -> bool {
        (self.has(LATITUDE) || self.has_suffix("latitude")) && !self.has(LONGITUDE)
    }

    pub fn is_longitude(&self) -> bool {
        (self.has(LONGITUDE) || self.has_suffix("longitude")) && !self.has(LATITUDE)
    }

    /// What a latitude's or a longitude's name says besides, such as `pickup`.
    pub fn qualifiers(&self) -> Vec<&String> {
        let is_side = |word: &str| Self::of(word).is_latitude() || Self::of(word).is_longitude();
        let neutral = "deg degree degrees dd decimal wgs n s e w north south east west x y";
        self.0.iter().filter(|word| !is_side(word) && !listed(neutral, word)).collect()
    }

    pub fn is_in_radians(&self) -> bool {
        self.has("rad radians radian")
    }

    /// Whether it names an axis of a plane or of the globe.
    pub fn is_axis(&self) -> bool {
        self.has(AXIS) || self.is_latitude() || self.is_longitude()
    }

    /// Whether it is `x`, `y2` or the like.
    pub fn is_bare_axis(&self) -> bool {
        self.is_only("x y z") || self.is_latitude() || self.is_longitude()
    }

    /// Whether it says only that the column is a category or a coordinate, as no site's name would.
    pub fn is_bare_attribute(&self) -> bool {
        self.is_only(CATEGORY)
            || self.is_only(LATITUDE)
            || self.is_only(LONGITUDE)
            || self.is_only("total sum")
    }

    pub fn is_identifier(&self) -> bool {
        let is_numbered = self.ends_with("no nr number") && self.role().is_some();
        is_numbered
            || self.ends_with(IDENTIFIER)
            || (self.stem() == Some("id") && self.0.len() == 2)
    }

    pub fn is_postal(&self) -> bool {
        self.ends_with(POSTAL)
            || (self.ends_with("code") && self.has("zip post postal pin"))
            || self.0 == ["codigo", "postal"]
    }

    /// Whether it is an identifier if no value repeats.
    pub fn may_be_identifier(&self) -> bool {
        let glued = self.0.last().is_some_and(|word| word.ends_with("id"))
            && !self.ends_with(NOT_IDENTIFIERS);
        glued || self.is_only(ROW) || self.ends_with(SERIAL) || self.has_suffix("nummer")
    }

    pub fn is_time(&self) -> bool {
        self.has(TIME)
    }

    pub fn is_weight(&self) -> bool {
        self.has(WEIGHT) && !self.is_identifier() && !self.has("point node density")
    }

    pub fn is_category(&self) -> bool {
        self.has(CATEGORY)
    }

    pub fn is_cost(&self) -> bool {
        let glued = ["distance", "traveltime", "drivetime", "walktime", "zeit"];
        self.has(COST) || glued.into_iter().any(|suffix| self.has_suffix(suffix))
    }

    pub fn is_title(&self) -> bool {
        self.has(TITLE) || self.has(SITE) || self.has_suffix("name")
    }

    /// A direction outranks a role: `from_zone` and `to_zone` are two ends.
    pub fn end(&self) -> Option<End> {
        let direction =
            either(self.has(ORIGIN), self.has(DESTINATION), [End::Origin, End::Destination]);
        direction
            .or(self.role())
            .filter(|_| !self.is_axis() && !self.is_cost() && !self.is_weight())
    }

    /// Whether it names clients or sites.
    pub fn role(&self) -> Option<End> {
        let demand_point = self.stem() == Some("demand") && !self.is_weight();
        either(self.has(CLIENT) || demand_point, self.has(SITE), [End::Client, End::Site])
    }

    /// Whether it heads both the rows and the columns, as `from/to` does.
    pub fn names_both_ends(&self) -> bool {
        (self.has(ORIGIN) && self.has(DESTINATION)) || (self.has(CLIENT) && self.has(SITE))
    }

    /// Whether it names one site among several, as `clinic_A` and `minutes to Leeds` do.
    pub fn is_one_site(&self) -> bool {
        self.stem().is_some_and(|stem| listed(SITE, stem) || listed(DESTINATION, stem))
            || (self.is_cost() && self.has("to"))
    }

    fn has(&self, list: &str) -> bool {
        self.0.iter().any(|word| listed(list, word))
    }

    fn is_only(&self, list: &str) -> bool {
        !self.0.is_empty() && self.0.iter().all(|word| listed(list, word))
    }

    fn ends_with(&self, list: &str) -> bool {
        self.0.last().is_some_and(|word| listed(list, word))
    }

    fn has_suffix(&self, suffix: &str) -> bool {
        self.0.iter().any(|word| word.ends_with(suffix))
    }
}

fn listed(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

fn either(first: bool, second: bool, ends: [End; 2]) -> Option<End> {
    (first != second).then_some(ends[usize::from(second)])
}
